    db "a\n\"", 'b''\'                  ;= 61 0A 22 62 27 5C
    dc "ab", "c"                        ;= 61 E2 E3
    dz "ab"                             ;= 61 62 00
    db "ab"Z, "ab"C                     ;= 61 62 00 61 E2
    abyte 1 "ab", 0                     ;= 62 63 01
    db "é"                              ;= C3 A9
