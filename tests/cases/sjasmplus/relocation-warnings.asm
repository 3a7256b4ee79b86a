    relocate_start
here:
    ld hl,here * 2                      ;= 21 00 00 ;! same distance
    ld a,low here                       ;= 3E 00 ;! cannot correct
    ld a,high here                      ;= 3E 00 ; relunstable-ok
    align 8                             ;= 00 ;! may not be aligned
    optional
unused:
    jp here
    endoptional
    relocate_end
    db relocate_count                   ;= 00
