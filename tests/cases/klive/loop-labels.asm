    .loop 2
here: .defw here                        ;= 00 80 02 80
    .endl
