    .model next
start:
    .defs 200
    jr start
