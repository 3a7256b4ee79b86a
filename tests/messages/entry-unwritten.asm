    .savenex entryaddr $9000
    nop
