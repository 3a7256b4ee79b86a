;$ --syntax=w
    ld b, (5)                           ;= 06 05 ;! warning
