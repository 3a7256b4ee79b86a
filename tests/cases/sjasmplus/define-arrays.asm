    defarray list 10, 20
    defarray+ list 30
    db list[0], list[1+1], list[#]      ;= 0A 1E 03
