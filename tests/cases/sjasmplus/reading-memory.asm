    device zxspectrum48
    org $8000
    dw $1234                            ;= 34 12
    db {b $8001}                        ;= 12
