    ld a, (5)                           ;= 3A 05 00
    ld a, (5) + 1                       ;= 3E 06
    ld a, [5]                           ;= 3A 05 00
    ld b, (5)                           ;= 06 05 ;! -Wconstant-in-brackets
