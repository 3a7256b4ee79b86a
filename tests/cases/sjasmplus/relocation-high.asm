    org $8000
    disp 0
    relocate_start high
here:
    ld hl,here                          ;= 21 00 00
    ld a,high here                      ;= 3E 00
    db "ab", low here, high here        ;= 61 62 00 00
    push here                           ;= ED 8A 00 00
    relocate_end
    ent
    relocate_table                      ;= 02 00 04 00 08 00 0B 00
