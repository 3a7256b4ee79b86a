    nop                                 ;= 00
    .align 4                            ;= 00 00 00
    .defw $                             ;= 04 80
