;$ --zxnext
    db 7 / 2 * 2                        ;= 06
