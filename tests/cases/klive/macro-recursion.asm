again: .macro()
    again()                             ;! limit
    .endm
    again()
