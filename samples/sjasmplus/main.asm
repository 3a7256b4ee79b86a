; Bouncing balls, in the sjasmplus dialect. nexasm tells the dialect from the source.
;
;     nexasm samples/sjasmplus/main.asm -o balls.nex

        DEVICE ZXSPECTRUMNEXT

BALL_COUNT = 12

        STRUCT Ball
x       BYTE
dx      BYTE
y       BYTE
dy      BYTE
        ENDS

; Moves the ball at IX along one axis, or turns it round if it would pass 0 or the limit.
        MACRO bounce place, speed, limit
        ld a, (ix + place)
        add a, (ix + speed)
        cp limit + 1
        jr c, .inside
        xor a
        sub (ix + speed)
        ld (ix + speed), a
        add a, (ix + place)
.inside ld (ix + place), a
        ENDM

        ORG $8000
start:  di
        nextreg NR_CPU_SPEED, CPU_28MHZ
        ld a, 9 : ld b, LAYER2_256X192 : call layer2_init
        ld a, RGB_NAVY : call layer2_clear
        ld hl, 0 : ld e, l
.grid:  ld a, RGB_SKY : call layer2_plot
        ld a, l : add a, 8 : ld l, a : jr nc, .grid
        ld a, h : add a, 8 : ld h, a : cp 192 : jr c, .grid

        call sprites_init
        ld hl, pattern : xor a : ld b, 1 : call sprites_upload

.frame: ld hl, 192 : call raster_wait
        ld ix, balls
        ld l, BALL_COUNT
.ball:  bounce Ball.x, Ball.dx, 240
        bounce Ball.y, Ball.dy, 176
        add a, 32 : ld c, a             ; sprites count from inside the border
        ld d, 0 : ld e, (ix + Ball.x) : add de, 32
        ld a, l : ld b, 0 : call sprite_place
        ld de, Ball : add ix, de
        dec l : jr nz, .ball
        jr .frame

balls:
        DUP BALL_COUNT, n
        Ball n * 83 % 240, 1 + n % 3, n * 59 % 176, 1 + n / 4
        EDUP

; A disc that fades from yellow to red, worked out while assembling.
pattern:
        DUP 256, n
.across = n % 16 * 2 - 15
.down   = n / 16 * 2 - 15
.shade  = ((.across + 5) * (.across + 5) + (.down + 5) * (.down + 5)) / 68
        IF .across * .across + .down * .down < 250
        DB RGB_YELLOW - 4 * .shade
        ELSE
        DB RGB_TRANSPARENT
        ENDIF
        EDUP

        INCLUDE <next/colours.asm>
        INCLUDE <next/layer2.asm>
        INCLUDE <next/raster.asm>
        INCLUDE <next/sprites.asm>

        SAVENEX OPEN "balls.nex", start, $C000
        SAVENEX CORE 3, 0, 7
        SAVENEX CFG COLOUR_BLACK
        SAVENEX AUTO
        SAVENEX CLOSE
