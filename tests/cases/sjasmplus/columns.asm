nop     ld a, low nop                   ;= 3E 00 ; opkeyword-ok
    nop                                 ;= 00
