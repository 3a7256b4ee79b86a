    .org $8000
        .optional
one:    jp nowhere              ;! `nowhere` is not defined
        .ds 200
        jr one                  ;! out of range
        .org 0                  ;! inside `OPTIONAL`
        .endoptional
