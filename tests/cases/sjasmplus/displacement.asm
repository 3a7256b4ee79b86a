    org $8000
    disp $100
here: dw here, $$$                      ;= 00 01 00 80
    ent
    dw $                                ;= 04 80
