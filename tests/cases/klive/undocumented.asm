    ld xh, 1                            ;= DD 26 01
    add a, iyl                          ;= FD 85
    sll b                               ;= CB 30
    rlc (ix+1), b                       ;= DD CB 01 00
    set 7, (iy-1), a                    ;= FD CB FF FF
    in (c)                              ;= ED 70
    out (c), 0                          ;= ED 71
