wait: .macro()
again: djnz again
    .endm
    wait()                              ;= 10 FE
    wait()                              ;= 10 FE
