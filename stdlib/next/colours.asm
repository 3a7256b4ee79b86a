; The Spectrum's eight colours, the attribute bytes made of them, and the Next's RRRGGGBB colours.

; For the border.
COLOUR_BLACK:       equ 0
COLOUR_BLUE:        equ 1
COLOUR_RED:         equ 2
COLOUR_MAGENTA:     equ 3
COLOUR_GREEN:       equ 4
COLOUR_CYAN:        equ 5
COLOUR_YELLOW:      equ 6
COLOUR_WHITE:       equ 7

; An attribute is an ink, a paper and either flag, joined with |.
INK_BLACK:          equ %00000000
INK_BLUE:           equ %00000001
INK_RED:            equ %00000010
INK_MAGENTA:        equ %00000011
INK_GREEN:          equ %00000100
INK_CYAN:           equ %00000101
INK_YELLOW:         equ %00000110
INK_WHITE:          equ %00000111
PAPER_BLACK:        equ %00000000
PAPER_BLUE:         equ %00001000
PAPER_RED:          equ %00010000
PAPER_MAGENTA:      equ %00011000
PAPER_GREEN:        equ %00100000
PAPER_CYAN:         equ %00101000
PAPER_YELLOW:       equ %00110000
PAPER_WHITE:        equ %00111000
ATTR_BRIGHT:        equ %01000000
ATTR_FLASH:         equ %10000000

; Palette values, and also pixels for Layer 2 and sprites until their palettes are changed.
RGB_BLACK:          equ %00000000
RGB_NAVY:           equ %00000001
RGB_BLUE:           equ %00000011
RGB_DARK_GREEN:     equ %00001100
RGB_GREEN:          equ %00011100
RGB_CYAN:           equ %00011111
RGB_DARK_GREY:      equ %01001001
RGB_SKY:            equ %01010111
RGB_PURPLE:         equ %01100010
RGB_DARK_RED:       equ %10000000
RGB_BROWN:          equ %10001000
RGB_GREY:           equ %10110110
RGB_RED:            equ %11100000
RGB_MAGENTA:        equ %11100111  ; a shade off pure, which is transparent
RGB_ORANGE:         equ %11110000
RGB_PINK:           equ %11110010
RGB_YELLOW:         equ %11111100
RGB_WHITE:          equ %11111111
RGB_TRANSPARENT:    equ %11100011
