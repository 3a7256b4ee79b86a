    .defs 2                             ;= 00 00
    .fillb 2, $AA                       ;= AA AA
    .fillw 2, $1234                     ;= 34 12 34 12
    .skip $ + 1                         ;= FF
    .defg XX..X..X                      ;= C9
    .defgx ">XX"                        ;= 03
