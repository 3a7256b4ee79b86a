    ld hl, de                           ;= 62 6B
    ld bc, (hl)                         ;= 4E 23 46 2B
    ldi a, (hl)                         ;= 7E 23
    sub hl, de                          ;= B7 ED 52
