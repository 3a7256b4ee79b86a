    dup 3, n
    db n                                ;= 00 01 02
    edup
    .2 nop                              ;= 00 00
left = 2
    while left
    db left                             ;= 02 01
left = left - 1
    endw
