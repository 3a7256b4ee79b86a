    if (1 + 1) == 2 then                ;! -Wno-effect
    nop                                 ;= 00
    endif
