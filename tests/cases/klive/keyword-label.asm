Ret                                     ;! -Wkeyword-label
    nop                                 ;= 00
