    ld (hl), (hl)                       ;! error
    lf a, 1                             ;! error
    jp nowhere                          ;! `nowhere`
    .defb 1 +                           ;! expected a value
