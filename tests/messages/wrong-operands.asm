    .model next
    ld (hl), (hl)
    ex hl, bc
    bit 8, a
