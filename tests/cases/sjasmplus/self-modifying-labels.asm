one+1:  ld a, 0                         ;= 3E 00
two+*:  ld (ix+0), 0                    ;= DD 36 00 00
        db one, two                     ;= 01 05
