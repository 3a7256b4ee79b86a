    .defs 1 - [after - $8000]
after:                                  ;! does not settle
