    .bank 20, $10
far: .defw far                          ;= 10 C0
    .bank 21
    .defb bank(far), page(far)          ;= 14 28
    .bank 20
    .defw $                             ;= 12 C0
