    .defb sqr(4)                        ;! there is no function `sqr`
    .defb len(4)                        ;! `len(STRING)` cannot take
    .defb 1 / 0                         ;! zero
