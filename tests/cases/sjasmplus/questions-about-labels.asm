one: db 1, 2, 3                         ;= 01 02 03
two: db sizeof one, exist one, exist three ;= 03 FF 00
