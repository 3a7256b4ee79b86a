    relocate_end                        ;! closes no `RELOCATE_START`
    relocate_start
here:
    relocate_start                      ;! do not nest
    push here                           ;! high byte first
    ld hl,here + missing                ;! `missing` is not defined
    disp here                           ;! cannot be one that moves
    relocate_end                        ;! has to end in it
    ent
    disp $100
    relocate_start high                 ;! either all blocks
    ent                                 ;! comes first
    relocate_end
    relocate_start                      ;! has no `RELOCATE_END`
    compress
    dw here                             ;! takes it out of the block
    endcompress
