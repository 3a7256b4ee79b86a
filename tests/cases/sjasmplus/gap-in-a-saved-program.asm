;$ -Wfileorg
    device zxspectrum48
    org $8000
    db 1                                ;= 01
    org $9000
    db __WARNINGS__                     ;= 01
    savebin "all.bin", $8000, $1001
