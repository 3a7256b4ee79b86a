    nop                                 ;= 00
    end
    halt
