    page 3                              ;! -Wno-effect
    slot 1                              ;! -Wno-effect
    mmu 1, 2                            ;! -Wno-effect
    nop                                 ;= 00
