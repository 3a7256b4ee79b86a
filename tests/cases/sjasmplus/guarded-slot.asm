    device zxspectrumnext
    mmu 6 e, 10, $DFFF
    dw 1                                ;! error
