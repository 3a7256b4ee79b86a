    macro again
    again                               ;! limit
    endm
    again
