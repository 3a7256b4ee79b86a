; The manual's precedence, where the IDE would give -3.
    .defb -1 + 2                        ;= 01 ;! -Wunary-precedence
    .defb 2 + -1, -1 * 2                ;= 01 FE
