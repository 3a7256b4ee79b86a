    .model next
    .defs 16
    .org $8008
    ret
    .ent $8008
