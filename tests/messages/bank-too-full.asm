    .model next
    nop
    .bank 12
    .defs 16000
    .defs 400
    .defs 100
