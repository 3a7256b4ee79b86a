    .loop 2
    .defb $cnt                          ;= 01 02
    .endl
    .for n = 6 .to 2 .step -2
    .defb n                             ;= 06 04 02
    .next
    .repeat
    .defb $AA                           ;= AA AA
    .until $cnt == 2
    .while true
    .if $cnt == 1
    .continue
    .elif $cnt == 3
    .break
    .endif
    .defb $cnt                          ;= 02
    .endw
