; Loading palettes. Neither routine changes which palettes are on show.

        include <next/nextreg.asm>

        .optional
; Loads nine-bit colours, two bytes each: RRRGGGBB, then P000000B.
;   In:      A = the palette, such as PALETTE_LAYER2_1
;            HL = the colours, C = the first index, B = how many; 0 means 256
;   Out:     HL = just past the colours
;   Changes: AF, B, HL
palette_upload:
        call palette_open
palette_upload_next:
        ld a, (hl)
        inc hl
        nextreg NR_PALETTE_VALUE_9, a
        ld a, (hl)
        inc hl
        nextreg NR_PALETTE_VALUE_9, a
        djnz palette_upload_next
        ret
        .endoptional

        .optional
; Loads eight-bit colours, one byte each: RRRGGGBB.
;   In:      A = the palette, such as PALETTE_LAYER2_1
;            HL = the colours, C = the first index, B = how many; 0 means 256
;   Out:     HL = just past the colours
;   Changes: AF, B, HL
palette_upload_8bit:
        call palette_open
palette_upload_8bit_next:
        ld a, (hl)
        inc hl
        nextreg NR_PALETTE_VALUE_8, a
        djnz palette_upload_8bit_next
        ret
        .endoptional

        .optional
; Makes palette A the one to edit, from index C up.
palette_open:
        push bc
        ld b, a
        ld a, NR_PALETTE_CONTROL
        call nextreg_read
        and %00001111
        or b
        nextreg NR_PALETTE_CONTROL, a
        ld a, c
        nextreg NR_PALETTE_INDEX, a
        pop bc
        ret
        .endoptional
