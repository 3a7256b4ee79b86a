    nop : halt // one                   ;= 00 76
    /* two
    */ ld a, /* three */ 1              ;= 3E 01
