point: .struct
x: .defb 1
y: .defw 2
    .ends
    .defb point, point.y                ;= 03 01
    point()                             ;= 01 02 00
    point()                             ;= 01 07 00
y -> .defw 7
