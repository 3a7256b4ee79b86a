; A ship to fly about. Build it with `make`.

        .model next
        .savenex core "3.1.5"
        .savenex border COLOUR_BLACK
        .savenex entryaddr start
        .savenex stackaddr stack_top

        .org $8000
@PROGRAM@

greeting:
        .defn "Fly with Q, A, O and P."
ship_pattern:
        .includebin "ship.spr"          ; 16 x 16 pixels, each RRRGGGBB

#include <next/colours.asm>
#include <next/joystick.asm>
#include <next/print.asm>
#include <next/raster.asm>
#include <next/sprites.asm>

        .defs 256
stack_top:
        .defw 0
