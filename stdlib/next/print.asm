; Text on the ULA screen at $4000, in 24 rows of 32 characters. No ROM routine is called, but the
; font is the 48K ROM's until print_font says otherwise. The variables below must be in RAM.

        include <next/colours.asm>

PRINT_NEWLINE:  equ 13

        .optional
print_attribute:
        defb PAPER_WHITE | INK_BLACK    ; the colours of what is printed next
print_font:
        defw $3D00                      ; eight bytes for each character from the space up
print_column:
        defb 0
print_row:
        defb 0
        .endoptional

        .optional
; Clears the screen, sets print_attribute and moves to the top left.
;   In:      A = the attribute, such as PAPER_BLUE | INK_WHITE
;   Out:     nothing
;   Changes: F, BC, DE, HL
print_cls:
        ld (print_attribute), a
        ld hl, 0
        ld (print_column), hl
        ld hl, $4000
        ld de, $4001
        ld bc, 6144
        ld (hl), l
        ldir
        ld bc, 767
        ld (hl), a
        ldir
        ret
        .endoptional

        .optional
; Moves the place where text goes.
;   In:      D = the row, from 0 to 23; E = the column, from 0 to 31
;   Out:     nothing
;   Changes: nothing
print_at:
        ld (print_column), de
        ret
        .endoptional

        .optional
; Prints a character. 13 or 10 starts a new row, and other codes below 32 do nothing.
; Text runs on from the end of a row, and from the last row to the first.
;   In:      A = the character
;   Out:     nothing
;   Changes: AF
print_char:
        cp PRINT_NEWLINE
        jr z, print_char_newline
        cp 10
        jr z, print_char_newline
        sub 32
        ret c
        push bc
        push de
        push hl
        ld l, a
        ld h, 0
        add hl, hl
        add hl, hl
        add hl, hl
        ld de, (print_font)
        add hl, de
        push hl
        ld hl, (print_column)
        add hl, hl                      ; both halves times 8, which gives pixels
        add hl, hl
        add hl, hl
        ex de, hl
        pixelad
        pop de
        ld b, 8
print_char_line:
        ld a, (de)
        ld (hl), a
        inc de
        inc h
        djnz print_char_line
        ld a, h                         ; $48, $50 or $58, for attributes at $58, $59 or $5A
        rrca
        rrca
        rrca
        add a, $58 - 9
        ld h, a
        ld a, (print_attribute)
        ld (hl), a
        pop hl
        pop de
        pop bc
        ld a, (print_column)
        inc a
        ld (print_column), a
        cp 32
        ret c
print_char_newline:
        xor a
        ld (print_column), a
        ld a, (print_row)
        inc a
        cp 24
        jr c, print_char_row
        xor a
print_char_row:
        ld (print_row), a
        ret
        .endoptional

        .optional
; Prints a string that ends with a zero.
;   In:      HL = the string
;   Out:     HL = just past the zero
;   Changes: AF, HL
print_string:
        ld a, (hl)
        inc hl
        or a
        ret z
        call print_char
        jr print_string
        .endoptional

        .optional
; Prints a number from 0 to 65535, with no leading zeros.
;   In:      HL = the number
;   Out:     nothing
;   Changes: AF
print_decimal:
        push bc
        push hl
        xor a                           ; divide HL by ten, with the remainder in A
        ld b, 16
print_decimal_divide:
        add hl, hl
        rla
        cp 10
        jr c, print_decimal_next_bit
        sub 10
        inc l
print_decimal_next_bit:
        djnz print_decimal_divide
        ld c, a
        ld a, h
        or l
        call nz, print_decimal
        ld a, c
        pop hl
        pop bc
        jr print_hex_digit
        .endoptional

        .optional
; Prints a word as four hex digits.
;   In:      HL = the word
;   Out:     nothing
;   Changes: AF
print_hex_word:
        ld a, h
        call print_hex
        ld a, l                         ; and on into print_hex

; Prints a byte as two hex digits.
;   In:      A = the byte
;   Out:     nothing
;   Changes: AF
print_hex:
        push af
        swapnib
        call print_hex_digit
        pop af
print_hex_digit:
        and $0F
        cp 10
        jr c, print_hex_emit
        add a, 'A' - '0' - 10
print_hex_emit:
        add a, '0'
        jp print_char
        .endoptional
