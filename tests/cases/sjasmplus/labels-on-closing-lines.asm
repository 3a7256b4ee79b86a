    macro over
    jr .end
    jr 1F
    nop
.end endm
    macro named
    nop
named endm
main
    over                                ;= 18 03 18 01 00
1   named                               ;= 00
    named                               ;= 00
.end
    db main.end                         ;= 07
    if 0
    nop
other else
    db other, last                      ;= 08 0A
    endif
    if 0
    nop
last endif
    struct Pair
    word
size ends
    db Pair.size                        ;= 02
    macro twice
    dup 2
    jr .out
.out edup
    dup 1
spare edup
    endm
    twice                               ;= 18 02 18 00
    twice                               ;= 18 02 18 00
