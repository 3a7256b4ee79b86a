; Rockfall: shoot the rocks, and do not let them hit you. The more you shoot, the more there are.
; Steer with O and P, the cursor keys or a joystick, and fire with Space.
;
;     nexasm samples/game/main.asm -o rockfall.nex

        .model next
        .savenex core "3.0.7"
        .savenex border COLOUR_BLACK
        .savenex stackaddr $C000

; The cells of sprites.png.
SHIP_PATTERN:   .equ 0                  ; two frames
SHOT_PATTERN:   .equ 2
ROCK_PATTERN:   .equ 4                  ; four frames
BLAST_PATTERN:  .equ 8                  ; four frames
PATTERN_COUNT:  .equ 12

; The rocks are sprites 1 and up.
MAX_ROCKS:      .equ 24
SHOT_SPRITE:    .equ MAX_ROCKS + 1
SHIP_SPRITE:    .equ MAX_ROCKS + 2

; X runs from 0 to RIGHT_EDGE. Y is the sprites' own: the picture runs from 32 to 223.
RIGHT_EDGE:     .equ 240
SHIP_LINE:      .equ 204

; Prints a string at a row and column.
say:    .macro(row, column, text)
        ld de, {{row}} * 256 + {{column}}
        call print_at
        ld hl, {{text}}
        call print_string
        .endm

        .org $8000
        di
        nextreg NR_CPU_SPEED, CPU_28MHZ
        call joystick_init

        ld a, PALETTE_LAYER2_1
        ld hl, sky_palette
        ld bc, 0                        ; all 256 colours
        call palette_upload
        ld a, bank(sky)
        ld b, LAYER2_256X192
        call layer2_init

        ld hl, patterns
        xor a
        ld b, PATTERN_COUNT
        call sprites_upload

        ; Text goes in front, with its black paper transparent.
        nextreg NR_LAYERS, LAYERS_USL
        nextreg NR_TRANSPARENT_COLOUR, RGB_BLACK
        nextreg NR_FALLBACK_COLOUR, RGB_BLACK
        call clear_text
        say(9, 8, title_text)

attract:
        call sprites_init
        say(13, 3, help_text)
`pause: ld b, 25                        ; fire must be let go for a while first
`quiet: call next_frame
        call controls_read
        and JOY_FIRE
        jr nz, `pause
        djnz `quiet
`wait:  call next_frame
        call controls_read
        and JOY_FIRE
        jr z, `wait

        call clear_text
        ld hl, fresh_state
        ld de, state
        ld bc, fresh_state_end - fresh_state
        call dma_copy
        call reset_rocks

play:   call next_frame
        call show_score
        call update_ship
        call update_shot
        call update_rocks
        ld a, (lives)
        or a
        jr nz, play
        call show_score
        say(9, 7, over_text)
        jr attract

; Waits until the picture has been drawn, and scrolls the sky. Keeps BC.
next_frame:
        ld hl, 192
        call raster_wait
        call random                     ; so that no two games are alike
        ld hl, frame
        inc (hl)
        ld a, (hl)
        rra
        ret c
        ld a, (sky_y)
        sub 1
        jr nc, `scroll
        ld a, 191
`scroll:
        ld (sky_y), a
        nextreg NR_LAYER2_SCROLL_Y, a
        ret

clear_text:
        ld a, PAPER_BLACK | INK_WHITE | ATTR_BRIGHT
        jp print_cls

show_score:
        say(0, 1, score_text)
        ld hl, (score)
        call print_decimal
        say(0, 24, lives_text)
        ld a, (lives)
        add a, '0'
        jp print_char

update_ship:
        call controls_read
        ld c, a
        ld a, (ship_x)
        bit 0, c                        ; JOY_RIGHT
        jr z, `left
        add a, 3
`left:  bit 1, c                        ; JOY_LEFT
        jr z, `moved
        sub 3
`moved: cp RIGHT_EDGE + 1
        jr nc, `fire
        ld (ship_x), a
`fire:  ld a, (shot_y)
        or a
        jr nz, `shield                  ; one shot at a time
        bit 4, c                        ; JOY_FIRE
        jr z, `shield
        ld hl, (ship_x)
        ld (shot_x), hl
`shield:
        ld hl, shield
        ld a, (hl)
        or a
        jr z, `draw
        dec (hl)
        and 4                           ; blink while it lasts
        ld a, SHIP_SPRITE
        jp nz, sprite_hide
`draw:  ld a, (frame)
        rra
        rra
        and 1
        add a, SHIP_PATTERN
        ld b, a
        ld hl, (ship_x)
        ld a, SHIP_SPRITE
        jr draw

update_shot:
        ld hl, (shot_x)
        ld a, h
        sub 8
        jr c, `spent
        cp 24
        jr nc, `flying
`spent: xor a                           ; which also puts it out of sight
`flying:
        ld (shot_y), a
        ld h, a
        ld a, SHOT_SPRITE
        ld b, SHOT_PATTERN              ; and on into draw

; Shows sprite A with pattern B at X = L, Y = H.
draw:   ld c, h
        ld d, 0
        ld e, l
        add de, 32
        jp sprite_place

; Gives a random byte in A, from a 16-bit shift register. Changes HL.
random: push bc
        ld hl, (seed)
        ld b, 8
`step:  add hl, hl
        sbc a, a
        and $2D
        xor l
        ld l, a
        djnz `step
        ld (seed), hl
        pop bc
        ret

#include "rocks.asm"

title_text: .defn "R O C K F A L L"
over_text:  .defn "G A M E   O V E R"
help_text:  .defn "O and P steer, Space fires"
score_text: .defn "SCORE "
lives_text: .defn "SHIPS "

frame:      .defb 0
sky_y:      .defb 0
seed:       .defw 1

; What each game starts from, in the order of the variables below.
fresh_state:
        .defb RIGHT_EDGE / 2, SHIP_LINE, 0, 0, 0, 3, 5
        .defw 0
fresh_state_end:

state:
ship_x:     .defb 0
ship_y:     .defb 0
shot_x:     .defb 0
shot_y:     .defb 0                     ; 0 when there is no shot
shield:     .defb 0                     ; frames of safety after a crash
lives:      .defb 0
rock_count: .defb 0
score:      .defw 0
        .assert $ - state == fresh_state_end - fresh_state

patterns:
        .includeimage "sprites.png", sprites8
sky_palette:
        .includepalette "sky.png"

#include <next/dma.asm>
#include <next/joystick.asm>
#include <next/layer2.asm>
#include <next/palette.asm>
#include <next/print.asm>
#include <next/raster.asm>
#include <next/sprites.asm>

; The loader puts the sky straight into the three banks that Layer 2 shows.
        .bank 9 span
sky:    .includeimage "sky.png", layer2
