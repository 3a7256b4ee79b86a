; The rocks: falling, being hit and blowing up. IX points at the one in hand.

ROCK_X:         .equ 0
ROCK_Y:         .equ 1
ROCK_FRACTION:  .equ 2                  ; of Y
ROCK_SPEED:     .equ 3                  ; in 64ths of a pixel each frame
ROCK_BLAST:     .equ 4                  ; frames since it was hit, or 0
ROCK_SIZE:      .equ 5

rocks:  .defs MAX_ROCKS * ROCK_SIZE

reset_rocks:
        ld ix, rocks
        ld de, ROCK_SIZE
        ld b, MAX_ROCKS
`next:  call new_rock
        add ix, de
        djnz `next
        ret

; Starts the rock again from above the picture.
new_rock:
        call random
        cp RIGHT_EDGE + 1
        jr nc, new_rock
        ld (ix + ROCK_X), a
        call random
        and 127
        add a, 40
        ld (ix + ROCK_SPEED), a
        ld (ix + ROCK_Y), 0
        ld (ix + ROCK_BLAST), 0
        ret

update_rocks:
        ld ix, rocks
        ld a, (rock_count)
`next:  push af
        call update_rock
        pop af
        ld l, (ix + ROCK_X)
        ld h, (ix + ROCK_Y)
        call draw
        ld de, ROCK_SIZE
        add ix, de
        dec a
        jr nz, `next
        ret

; Moves the rock on by a frame, and gives its pattern in B.
update_rock:
        ld a, (ix + ROCK_BLAST)
        or a
        jr z, `fall
        inc (ix + ROCK_BLAST)
        ld b, BLAST_PATTERN
        cp 16
        jr c, `animate
        call new_rock

`fall:  ld d, (ix + ROCK_SPEED)
        ld e, 4
        mul d, e
        ld h, (ix + ROCK_Y)
        ld l, (ix + ROCK_FRACTION)
        add hl, de
        ld (ix + ROCK_Y), h
        ld (ix + ROCK_FRACTION), l
        ld a, h
        cp 224
        call nc, new_rock
        call check_hits
        ld a, (ix + ROCK_Y)             ; it turns as it falls
        rra
        ld b, ROCK_PATTERN
`animate:
        rra
        rra
        and 3
        add a, b
        ld b, a
        ret

check_hits:
        ld hl, (shot_x)
        ld a, h
        or a
        call nz, touches_rock
        jr c, `shot
        ld a, (shield)
        or a
        ret nz
        ld hl, (ship_x)
        call touches_rock
        ret nc
        ld a, 100
        ld (shield), a
        ld hl, lives
        dec (hl)
        jr explode

`shot:  xor a
        ld (shot_y), a
        ld hl, (score)
        add hl, 10
        ld (score), hl
        ld a, l                         ; every fourth hit brings another rock
        and 6
        jr nz, explode
        ld hl, rock_count
        ld a, (hl)
        cp MAX_ROCKS
        jr nc, explode
        inc (hl)

explode:
        ld (ix + ROCK_BLAST), 1
        ld hl, `sound
        ld e, (`end - `sound) / 2
`next:  ld bc, PORT_AY_SELECT
        outinb
        ld bc, PORT_AY_DATA
        outinb
        dec e
        jr nz, `next
        ret
`sound: .defb AY_MIXER, %00101111, AY_NOISE_PERIOD, 24      ; noise on channel B...
        .defb AY_VOLUME_B, 16, AY_ENVELOPE_MSB, 10          ; ...at the envelope's volume...
        .defb AY_ENVELOPE_SHAPE, 0                          ; ...which fades out
`end:

; Sets carry if a sprite at X = L, Y = H is within 11 pixels of the rock.
touches_rock:
        ld a, (ix + ROCK_X)
        sub l
        add a, 11
        cp 23
        ret nc
        ld a, (ix + ROCK_Y)
        sub h
        add a, 11
        cp 23
        ret
