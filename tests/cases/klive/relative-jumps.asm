    jr $ + 129
    jr $ + 130                          ;! 1 byte
    djnz $ - 126
    djnz $ - 128                        ;! 2 bytes
