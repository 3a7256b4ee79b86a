    .dma reset                          ;= C3
    .dma wr0 a_to_b, transfer, $8000, 256 ;= 7D 00 80 00 01
    .dma wr1 memory, increment          ;= 14
    .dma wr4 continuous, $005B          ;= AD 5B 00
