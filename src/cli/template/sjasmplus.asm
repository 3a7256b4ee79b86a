; A ship to fly about. Build it with `make`.

        DEVICE ZXSPECTRUMNEXT
        SLDOPT COMMENT WPMEM, LOGPOINT, ASSERTION

        ORG $8000
@PROGRAM@

greeting:
        DZ "Fly with Q, A, O and P."
ship_pattern:
        INCBIN "ship.spr"               ; 16 x 16 pixels, each RRRGGGBB

        INCLUDE <next/colours.asm>
        INCLUDE <next/joystick.asm>
        INCLUDE <next/print.asm>
        INCLUDE <next/raster.asm>
        INCLUDE <next/sprites.asm>

        DS 256
stack_top:
        DW 0

        SAVENEX OPEN "@NAME@.nex", start, stack_top
        SAVENEX CORE 3, 1, 5
        SAVENEX CFG COLOUR_BLACK
        SAVENEX AUTO
        SAVENEX CLOSE
