    .bank 20
    .defs $4000
    .defw 1, 2                          ;! 4 bytes
