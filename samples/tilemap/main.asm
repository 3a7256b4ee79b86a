; Birds over a level that was drawn in Tiled, is three screens wide, and is stored packed.
; Hold O or P, or push the joystick, to turn round; Space or fire stops the scrolling.
;
;     nexasm samples/tilemap/main.asm -o islands.nex

        DEVICE ZXSPECTRUMNEXT

MAP             EQU $4000               ; 40 x 32 cells of two bytes
TILES           EQU $4A00
VECTORS         EQU $BC00
LEVEL           EQU $C000               ; 128 x 32 cells
LEVEL_COLUMNS   EQU 128
LAST_X          EQU (LEVEL_COLUMNS - 40) * 8

        ORG $8000
start:  di
        nextreg NR_CPU_SPEED, CPU_28MHZ
        nextreg NR_ULA_CONTROL, ULA_OFF
        nextreg NR_FALLBACK_COLOUR, 0   ; black round the tilemap
        call joystick_init
        call ay_init
        call load_level
        call load_birds

        ld a, high VECTORS : ld hl, on_interrupt : call im2_init
        ld hl, 224                      ; the first line below the tilemap
        ld a, LINE_INTERRUPT_NO_ULA : call line_interrupt_start
        ei

.frame: halt
        ld hl, clock : inc (hl)
        call move_camera
        call show_level
        call show_birds
        call play_tune
        jr .frame

; The interrupt only has to end the HALT.
on_interrupt:
        ei
        reti

load_level:
        nextreg NR_MMU_7, page(packed_tiles)
        ld hl, packed_tiles : ld de, TILES : call zx0_unpack
        ld hl, packed_level : ld de, LEVEL : call zx0_unpack
        ld a, PALETTE_TILEMAP_1 : ld hl, level_colours
        ld b, (level_colours.end - level_colours) / 2 : ld c, 0 : call palette_upload
        xor a : ld hl, MAP : ld de, TILES : call tilemap_init
        ; Forty columns cannot cover the screen between two steps of 8, so hide 4 pixels at each side.
        nextreg NR_CLIP_TILEMAP, 2
        nextreg NR_CLIP_TILEMAP, 157
        ld a, 39
.column:
        push af : call copy_column : pop af
        dec a : jp p, .column
        ret

load_birds:
        nextreg NR_MMU_7, page(bird_patterns)
        call sprites_init
        nextreg NR_LAYERS, LAYERS_SPRITES_ON | LAYERS_SPRITES_OVER_BORDER
        ld a, PALETTE_SPRITES_1 : ld hl, bird_colours
        ld b, (bird_colours.end - bird_colours) / 2 : ld c, 0 : call palette_upload
        ld hl, bird_patterns : xor a : ld b, 4
        jp sprites_upload_4bit

move_camera:
        call controls_read
        ld b, a
        and JOY_FIRE : ret nz
        ld hl, (camera)
        ld a, b : and JOY_RIGHT : jr nz, .turn_right
        ld a, b : and JOY_LEFT : jr nz, .turn_left
        ld a, (heading) : or a : jr nz, .turn_left
.turn_right:
        ld de, LAST_X : or a : sbc hl, de : add hl, de : jr z, .turn_left
        inc hl
        xor a
        jr .moved
.turn_left:
        ld a, h : or l : jr z, .turn_right
        dec hl
        ld a, SPRITE_MIRROR_X
.moved: ld (camera), hl
        ld (heading), a
        ret

; Scrolls, and refreshes the columns at both edges, of which one may just have come into view.
show_level:
        ld hl, (camera) : xor a : call tilemap_scroll
        ex de, hl : add de, 4 : ld b, 3 : bsrl de, b
        ld a, e : call copy_column
        ld a, e : add a, 39
        jp copy_column

; Copies the level's column A to its place in the map, and leaves its number in E.
copy_column:
        ld d, 0 : ld e, a
        ld hl, LEVEL : add hl, de : add hl, de
        ld bc, LEVEL_COLUMNS * 2
        jp tilemap_copy_column

show_birds:
        DUP 3, bird
        ld a, (clock) : add a, bird * 11 : rrca : rrca : rrca : and 3 : ld b, a
        ld a, (heading) : ld d, a : ld e, 130 + bird * 22
        ld c, 60 + bird * 23 % 32
        ld a, bird : call sprite_place_4bit
        EDUP
        ret

; A note every 16 frames, which fades away.
play_tune:
        ld a, (clock) : cpl : and 15 : srl a : add a, 3 : ld b, a
        ld a, (clock) : swapnib : and 15
        ld hl, tune : add hl, a : ld a, (hl)
        call ay_note
        ld a, 1
        jp ay_tone

tune:    DB 72, 76, 79, 76, 69, 72, 76, 72, 65, 69, 72, 77, 67, 71, 74, 79
camera:  DW 0
heading: DB 0                           ; SPRITE_MIRROR_X when going left
clock:   DB 0

; The art is needed only at the start, so it stays out of the program's own 16K.
        SECTION level, $E000
packed_tiles:
        COMPRESS TILES
        INCLUDEIMAGE "level.tmx", tileset
        ENDCOMPRESS
packed_level:
        COMPRESS LEVEL
        INCLUDEIMAGE "level.tmx", tilemap
        ENDCOMPRESS
level_colours:
        INCLUDEPALETTE "level.tmx", tileset
.end:
        ENDSECTION

        SECTION birds, $E000
bird_patterns:
        INCLUDEIMAGE "bird.png", sprites4
bird_colours:
        INCLUDEPALETTE "bird.png", sprites4
.end:
        ENDSECTION

        INCLUDE <next/ay.asm>
        INCLUDE <next/interrupts.asm>
        INCLUDE <next/joystick.asm>
        INCLUDE <next/palette.asm>
        INCLUDE <next/sprites.asm>
        INCLUDE <next/tilemap.asm>
        INCLUDE <next/zx0.asm>

        SAVENEX OPEN "islands.nex", start, $C000
        SAVENEX CORE 3, 0, 7
        SAVENEX CFG 0
        SAVENEX AUTO
        SAVENEX CLOSE
