    .defb 1, 2                          ;= 01 02
    .org $8001
    .defb 3                             ;= 03 ;! -Woverlap
