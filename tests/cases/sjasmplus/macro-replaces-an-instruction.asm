    macro halt
    @halt
    @halt
    endm
    halt                                ;= 76 76
