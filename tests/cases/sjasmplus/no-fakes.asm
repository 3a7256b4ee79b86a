;$ --syntax=F
    ld hl, de                           ;! fake
