    rept 2
    rept 2
    nop                                 ;= 00 00 76 00 00 76
    endm
    halt
    endm
