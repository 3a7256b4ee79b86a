Ret                                     ;! -Wkeyword-label
    nop                                 ;= 00
    ldri                                ;! -Wkeyword-label
    rat
    djnz rat                            ;= 10 FE
