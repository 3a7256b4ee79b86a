; Layer 2, the bitmap with a colour for each pixel. Needs core 3.0.7 or later.
;
; Drawing lays the bitmap over $0000-$3FFF for writes only, and no slot is paged. The stack, and
; whatever an interrupt routine writes to, must be at $4000 or above. A dot command must not draw with
; these: DivMMC memory outranks Layer 2, so the writes would land on the command itself.

        include <next/dma.asm>
        include <next/nextreg.asm>

        .optional
; Shows Layer 2, whole and unscrolled. It takes three 16K banks at 256x192, and otherwise five.
;   In:      A = the first bank, usually 9
;            B = LAYER2_256X192, LAYER2_320X256 or LAYER2_640X256
;   Out:     nothing
;   Changes: AF
layer2_init:
        nextreg NR_LAYER2_BANK, a
        ld a, b
        nextreg NR_LAYER2_CONTROL, a
        nextreg NR_LAYER2_SCROLL_X, 0
        nextreg NR_LAYER2_SCROLL_X_MSB, 0
        nextreg NR_LAYER2_SCROLL_Y, 0
        nextreg NR_CLIP_CONTROL, CLIP_RESTART_LAYER2
        nextreg NR_CLIP_LAYER2, 0
        and LAYER2_MODE_MASK
        jr nz, layer2_init_wide
        nextreg NR_CLIP_LAYER2, 255
        nextreg NR_CLIP_LAYER2, 0
        nextreg NR_CLIP_LAYER2, 191
        jr layer2_init_show
layer2_init_wide:
        nextreg NR_CLIP_LAYER2, 159     ; a wide screen is clipped in 160ths
        nextreg NR_CLIP_LAYER2, 0
        nextreg NR_CLIP_LAYER2, 255
layer2_init_show:
        ld a, NR_DISPLAY_CONTROL
        call nextreg_read
        or DISPLAY_LAYER2_ON
        nextreg NR_DISPLAY_CONTROL, a
        ret
        .endoptional

        .optional
; Fills Layer 2, in whichever mode it is, with the DMA.
;   In:      A = the colour; at 640x256, two colours of four bits
;   Out:     nothing
;   Changes: AF, BC, DE, HL
layer2_clear:
        ld l, a
        ld a, NR_LAYER2_CONTROL
        call nextreg_read
        ld h, 2                         ; the last bank
        and LAYER2_MODE_MASK
        jr z, layer2_clear_start
        ld h, 4
layer2_clear_start:
        call layer2_map
        push af
        ld de, 0
layer2_clear_bank:
        ld a, h
        or L2PORT_OFFSET
        out (c), a
        push bc
        ld a, l
        ld bc, $4000
        call dma_fill
        pop bc
        dec h
        jp p, layer2_clear_bank
        pop af
        out (c), a
        ret
        .endoptional

        .optional
; Sets one byte of Layer 2.
;   In:      A = the colour
;            at 256x192: H = the row, L = the column, E = 0
;            at 320x256: L = the row, and the column is 256 * E + H
;            at 640x256: as at 320x256, for a pair of pixels
;   Out:     nothing
;   Changes: F
layer2_plot:
        push bc
        push de
        push hl
        ld d, a
        call layer2_map
        push af
        ld a, h                         ; the bank is bits 16-14 of EHL
        and %11000000
        or e
        rlca
        rlca
        or L2PORT_OFFSET
        out (c), a
        res 7, h
        res 6, h
        ld (hl), d
        ld a, L2PORT_OFFSET
        out (c), a
        pop af
        out (c), a
        ld a, d
        pop hl
        pop de
        pop bc
        ret
        .endoptional

        .optional
; Sends writes below $4000 to Layer 2. Leaves PORT_LAYER2 in BC, and its earlier value in A.
layer2_map:
        ld bc, PORT_LAYER2
        in a, (c)
        push af
        and L2PORT_VISIBLE
        or L2PORT_WRITE
        out (c), a
        pop af
        ret
        .endoptional
