    push af, bc                         ;= F5 C5
    ld a, 1, b, 2                       ;= 3E 01 06 02
    sub a, b                            ;= 97 90 ;! -Wmulti-argument
    opt --syntax=a
    sub a, b                            ;= 90
    inc a,, b                           ;= 3C 04
