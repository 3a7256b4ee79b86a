;$ -Werror
    ld a, 256                           ;! error
