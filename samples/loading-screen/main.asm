; Shows a picture and a progress bar while it loads.
; Any palette will do on a Next. This picture keeps to the default one, since ZEsarUX shows no other.
;
;     nexasm samples/loading-screen/main.asm -o loading.nex

        .model next
        .savenex screen "title.png"             ; 256x192, so Layer 2
        .savenex bar "on", RGB_WHITE, 10, 50    ; wait 10 frames after each bank, and 50 at the end
        .savenex border COLOUR_BLACK
        .savenex stackaddr $C000

        .org $8000
        di
        ; The picture is still on Layer 2. Put the ULA in front of it, with black transparent.
        ld a, PAPER_BLACK | INK_WHITE | ATTR_BRIGHT
        call print_cls
        nextreg NR_TRANSPARENT_COLOUR, RGB_BLACK
        nextreg NR_FALLBACK_COLOUR, RGB_BLACK
        nextreg NR_LAYERS, LAYERS_USL
        ld de, 21 * 256 + 12            ; row 21, column 12
        call print_at
        ld hl, message
        call print_string
forever:
        jr forever

message:
        .defn "Loaded!"

#include <next/print.asm>
#include <next/registers.asm>

; Something for the bar to measure. The picture itself takes banks 9 to 11.
        .bank 12 span
        .defs 4 * 16384, $55
