    ld a, 256                           ;= 3E 00 ;! -Wtruncated
    ld a, -128                          ;= 3E 80
    ld a, 257 ; truncated-ok            ;= 3E 01
