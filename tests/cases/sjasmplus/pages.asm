    device zxspectrumnext
    mmu 6 7, 40, $E000
far: db $$, $$far                       ;= 29 29
    mmu 6 n, 10, $DFFF
    db 1                                ;= 01
    dw $                                ;= 00 C0
    db $$                               ;= 0B
