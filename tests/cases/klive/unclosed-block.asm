    .loop 2                             ;! .endl
    nop
