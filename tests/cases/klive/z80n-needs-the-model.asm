    .model Spectrum48
    swapnib                             ;! Z80N
