    device zxspectrumnext
    org $8000
    ret
    mmu 7, 40, $E000
    db 1
    savenex open "left-out.nex", $8000, $BFF0
    savenex bank 2
    savenex close
