start:
        di
        nextreg NR_CPU_SPEED, CPU_28MHZ

        ld a, PAPER_BLACK | INK_WHITE | ATTR_BRIGHT
        call print_cls
        ld hl, greeting
        call print_string

        call joystick_init
        call sprites_init
        ld hl, ship_pattern
        xor a                           ; from pattern 0
        ld b, 1                         ; one pattern
        call sprites_upload

each_frame:
        ld hl, 192                      ; the first line below the picture
        call raster_wait

        call controls_read
        ld hl, (ship_x)                 ; L is X and H is Y
        call steer
        ld (ship_x), hl

        ld d, 0
        ld e, l
        add de, 24                      ; sprites count from inside the border
        ld c, h
        xor a                           ; sprite 0
        ld b, a                         ; pattern 0
        call sprite_place
        jr each_frame

; Moves L and H a step in the directions that A holds.
steer:
        rrca
        jr nc, not_right
        inc l
not_right:
        rrca
        jr nc, not_left
        dec l
not_left:
        rrca
        jr nc, not_down
        inc h
not_down:
        rrca
        jr nc, not_up
        dec h
not_up:
        ret

; `make test` runs this. Nothing calls it, so the program does not hold it.
        optional
UT_steer:
        ld hl, $1010
        ld a, JOY_RIGHT | JOY_UP
        call steer
        ret                             ; ASSERTION L == $11 && H == $0F
        endoptional

ship_x: defb 128
ship_y: defb 120
