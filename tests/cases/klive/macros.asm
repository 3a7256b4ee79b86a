load: .macro(to, from)
    ld {{to}}, {{from}}
    .endm
    load(a, b)                          ;= 78
    load(hl, 2 * 3)                     ;= 21 06 00
    load((ix+1), c)                     ;= DD 71 01
