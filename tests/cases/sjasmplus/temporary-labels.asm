1:      jr 1F                           ;= 18 02
        jr 1B                           ;= 18 FC
1:      dw 1_B                          ;= 04 00
    jp pair(1, 10b)                     ;= C3 02 01
