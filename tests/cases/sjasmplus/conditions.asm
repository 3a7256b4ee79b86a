    if 0
    this need not parse
    elseif later == 2
    db 1                                ;= 01
    else
    db 2
    endif
    ifnused unused
    db 3                                ;= 03
    endif
later equ 2
unused:
