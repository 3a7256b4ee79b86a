;$ -Wfileorg
    opt -Wno-opkeyword
low equ 1
    db __WARNINGS__                     ;= 01
    if later
    endif
    if later ; fwdref-ok
    endif
    dup 2
    db 256                              ;= 00 00 ; truncated-ok
    edup
    db __WARNINGS__                     ;= 03
    ld b, (5)                           ;= 06 05 ;! warning
    tapend                              ;! no `TAPOUT`
    db __WARNINGS__                     ;= 03
    undefine absent                     ;! not a define
    org $100                            ;! the `--raw` file gets no padding
    db __WARNINGS__                     ;= 05
    dw pair(256, 1)                     ;= 01 00 ;! does not fit
    dd "abcde"                          ;= 65 64 63 62 ;! last four
    db __WARNINGS__                     ;= 07
    org $200
later
