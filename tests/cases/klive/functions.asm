    .defb high($1234), low($1234)       ;= 12 34
    .defb max(2, 9), min(2, 9), pow(2, 5) ;= 09 02 20
    .defb round(100 * sin(pi() / 2)), sqrt(81) ;= 64 09
    .defb len("four"), attr(2, 7, true) ;= 04 7A
    .defm ucase(substr("nexasm", 1, 2)) ;= 45 58
    .defm left("abc", 1) + right("abc", 1) + fill("-", 2) ;= 61 63 2D 2D
    .defw scraddr(1, 8), attraddr(8, 0) ;= 01 41 20 58
