; Unpacking ZX0 version 2, Einar Saukas's format, which INCLUDEZX0 and COMPRESS write.
;
; The data is a run of blocks: literal bytes, a copy from the last distance, or a copy from a new one.
; A bit before each says which of the two possible kinds comes next. Bits are packed into bytes of their
; own, which lie among the others. A holds those not yet used, with a 1 after them to mark their end.

        .optional
; Unpacks a stream, forwards. It keeps a variable among its code, which must be in RAM.
;   In:      HL = the packed data, DE = where to unpack it
;   Out:     HL = just past the packed data, DE = just past the unpacked data
;   Changes: AF, BC, DE, HL
zx0_unpack:
        ld bc, 0
        ld (zx0_gap), bc
        ld a, %10000000
zx0_literals:
        call zx0_number
        ldir
        add a, a
        call z, zx0_refill
        jr c, zx0_new_distance
        call zx0_number
zx0_copy:
        push hl
        push de
        ld hl, (zx0_gap)
        ex de, hl
        scf
        sbc hl, de
        pop de
        ldir
        pop hl
        add a, a
        call z, zx0_refill
        jr nc, zx0_literals

; A distance starts with a number whose digits are inverted: its count of 128s, rounded up.
zx0_new_distance:
        ld b, 1
zx0_distance_digit:
        add a, a
        call z, zx0_refill
        jr c, zx0_distance_low
        add a, a
        call z, zx0_refill
        ccf
        rl b
        jr nc, zx0_distance_digit
        add a, a                        ; 256 ends the stream, after its own stop bit
        ret nz
        inc hl
        ret

; Then a byte: seven inverted bits of the gap, and the first bit of the length less one.
zx0_distance_low:
        dec b
        ld c, a
        ld a, (hl)
        inc hl
        cpl
        srl b
        rra
        ld (zx0_gap), a
        ld a, b
        ld (zx0_gap + 1), a
        ld a, c
        ld bc, 1
        call c, zx0_number_digit
        inc bc
        jr zx0_copy

; Reads a number into BC: an unwritten leading 1, then a 0 before each further digit, then a 1.
zx0_number:
        ld bc, 1
zx0_number_more:
        add a, a
        call z, zx0_refill
        ret c
zx0_number_digit:
        add a, a
        call z, zx0_refill
        rl c
        rl b
        jr zx0_number_more

; Called when the end mark has been shifted into carry; shifts it into the next byte of bits.
zx0_refill:
        ld a, (hl)
        inc hl
        rla
        ret

zx0_gap:
        defw 0                          ; the last distance, less one
        .endoptional
