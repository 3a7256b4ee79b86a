clear: .macro(what, optional)
    .if isreg16({{what}})
    ld {{what}}, 0
    .elif def({{optional}})
    ld {{what}}, {{optional}}
    .else
    ld {{what}}, 0
    .endif
    .endm
    clear(de)                           ;= 11 00 00
    clear(b, 7)                         ;= 06 07
    clear(c)                            ;= 0E 00
