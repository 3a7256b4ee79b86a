;$ -Wno-truncated
    ld a, 256                           ;= 3E 00
