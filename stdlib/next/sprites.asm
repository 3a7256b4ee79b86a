; The 128 hardware sprites and their 64 patterns of 16x16 pixels.
; Sprites are placed on a 320x256 surface, on which the 256x192 picture starts at 32, 32.

        include <next/nextreg.asm>

        .optional
; Hides every sprite and turns the sprite layer on. The order of the layers stays as it is.
;   In:      nothing
;   Out:     nothing
;   Changes: AF
sprites_init:
        ld a, 127
sprites_init_next:
        call sprite_hide
        dec a
        jp p, sprites_init_next
        ld a, NR_LAYERS
        call nextreg_read
        or LAYERS_SPRITES_ON
        nextreg NR_LAYERS, a
        ret
        .endoptional

        .optional
; Loads patterns of 256 bytes each. Two four-bit patterns count as one.
;   In:      HL = the patterns, A = the first one's number, B = how many, from 1 to 64
;   Out:     HL = just past the patterns
;   Changes: AF, BC, HL
sprites_upload:
        push bc
        ld bc, PORT_SPRITE_SELECT
        out (c), a
        pop af                          ; A = how many
        ld bc, PORT_SPRITE_PATTERN      ; B = 0, so each OTIR sends 256 bytes
sprites_upload_next:
        otir
        dec a
        jr nz, sprites_upload_next
        ret
        .endoptional

        .optional
; Shows a sprite with an eight-bit pattern.
;   In:      A = the sprite, B = the pattern, C = Y, DE = X
;            D may also hold SPRITE_MIRROR_X, SPRITE_MIRROR_Y, SPRITE_ROTATE and 16 * a palette offset
;   Out:     nothing
;   Changes: nothing
sprite_place:
        push af
        nextreg NR_SPRITE_NUMBER, a
        ld a, e
        nextreg NR_SPRITE_ATTR_0, a
        ld a, c
        nextreg NR_SPRITE_ATTR_1, a
        ld a, d
        nextreg NR_SPRITE_ATTR_2, a
        ld a, b
        and %00111111
        or SPRITE_VISIBLE
        nextreg NR_SPRITE_ATTR_3, a
        pop af
        ret
        .endoptional

        .optional
; Hides a sprite.
;   In:      A = the sprite
;   Out:     nothing
;   Changes: nothing
sprite_hide:
        nextreg NR_SPRITE_NUMBER, a
        nextreg NR_SPRITE_ATTR_3, 0
        ret
        .endoptional

        .optional
; Loads four-bit patterns of 128 bytes each. Numbers 2n and 2n + 1 share the room of eight-bit pattern n.
;   In:      HL = the patterns, A = the first one's number, B = how many, from 1 to 128
;   Out:     HL = just past the patterns
;   Changes: AF, BC, HL
sprites_upload_4bit:
        push bc
        rrca                            ; the port takes the lowest bit in bit 7
        ld bc, PORT_SPRITE_SELECT
        out (c), a
        pop af                          ; A = how many
        ld c, PORT_SPRITE_PATTERN
sprites_upload_4bit_next:
        ld b, 128
        otir
        dec a
        jr nz, sprites_upload_4bit_next
        ret
        .endoptional

        .optional
; Shows a sprite with a four-bit pattern.
;   In:      A = the sprite, B = the pattern, from 0 to 127, C = Y, DE = X
;            D may also hold SPRITE_MIRROR_X, SPRITE_MIRROR_Y, SPRITE_ROTATE and 16 * a palette group
;   Out:     nothing
;   Changes: nothing
sprite_place_4bit:
        push af
        nextreg NR_SPRITE_NUMBER, a
        ld a, e
        nextreg NR_SPRITE_ATTR_0, a
        ld a, c
        nextreg NR_SPRITE_ATTR_1, a
        ld a, d
        nextreg NR_SPRITE_ATTR_2, a
        ld a, b
        rrca
        rrca
        and %01000000                   ; the pattern's lowest bit
        or SPRITE_4_BIT
        nextreg NR_SPRITE_ATTR_4, a
        ld a, b
        rrca
        or SPRITE_VISIBLE | SPRITE_HAS_ATTR_4
        nextreg NR_SPRITE_ATTR_3, a
        pop af
        ret
        .endoptional
