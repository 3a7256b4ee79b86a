    dw HIGH+1, low-1, not%3             ;= 01 03 0F 00 02 00
    dw high +$1234, low(low)            ;= 12 00 10 00
    db exist+1, sizeof - 1, norel != 1  ;= 05 05 FF
    db exist exist                      ;= FF
HIGH    equ $300
low     equ 16
not     equ 8
exist   equ 4
sizeof  equ 6
norel   equ 0
