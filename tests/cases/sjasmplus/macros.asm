    macro fill value, bytes
.start: db value, bytes
    db $ - .start
    endm
    fill 1, 2                           ;= 01 02 02
    fill 3, <4, 5>                      ;= 03 04 05 03
