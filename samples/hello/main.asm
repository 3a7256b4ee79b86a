; Prints a greeting over a band of colours.
;
;     nexasm samples/hello/main.asm -o hello.nex

        .model next
        .savenex border COLOUR_BLACK
        .savenex stackaddr $C000

        .org $8000                      ; where a program starts, unless it says otherwise
        di
        ld a, PAPER_BLACK | INK_WHITE | ATTR_BRIGHT
        call print_cls
        ld de, 10 * 256 + 4             ; row 10, column 4
        call print_at
        ld hl, greeting
        call print_string

        ld hl, band                     ; copy the band into row 12 of the attributes
        ld de, $5800 + 12 * 32 + 4
        ld bc, band_end - band
        ldir
forever:
        jr forever

greeting:
        .defn "Hello, ZX Spectrum Next!"
band:
        .defs 6, PAPER_RED | ATTR_BRIGHT
        .defs 6, PAPER_YELLOW | ATTR_BRIGHT
        .defs 6, PAPER_GREEN | ATTR_BRIGHT
        .defs 6, PAPER_CYAN | ATTR_BRIGHT
band_end:

#include <next/print.asm>
