; Interrupt mode 2, and the line interrupt. Call im2_init with interrupts off, and turn them on afterwards.
; A handler saves the registers that it uses, and ends with `ei` and `reti`.

        include <next/nextreg.asm>

        .optional
; Sends every interrupt to one handler, whatever byte is on the bus.
; It builds a table and a jump in 513 bytes of RAM at most, which must stay paged in.
;   In:      HL = the handler, A = the high byte of the address of that RAM, up to $FD
;   Out:     nothing
;   Changes: AF, I
im2_init:
        push de
        push hl
        ex de, hl
        ld i, a
        ld h, a
        ld l, 0
        inc a
im2_init_fill:
        ld (hl), a
        inc l
        jr nz, im2_init_fill
        ld h, a
        ld (hl), a                      ; the 257th byte
        ld l, a                         ; where every pair of those bytes points
        ld (hl), $C3                    ; JP
        inc hl
        ld (hl), e
        inc hl
        ld (hl), d
        ld a, NR_INT_CONTROL
        call nextreg_read
        and INT_STACKLESS_NMI           ; and not INT_HARDWARE_IM2
        nextreg NR_INT_CONTROL, a
        im 2
        pop hl
        pop de
        ret
        .endoptional

        .optional
; Asks for an interrupt in each frame just before a line, at the right edge of the picture on the line above.
;   In:      HL = the line; 0 is the picture's top row
;            A = LINE_INTERRUPT_NO_ULA, or 0 to have the ULA's frame interrupt too
;   Out:     nothing
;   Changes: AF
line_interrupt_start:
        push af
        ld a, l
        nextreg NR_LINE_INTERRUPT_LSB, a
        pop af
        or h
        or LINE_INTERRUPT_ON
        nextreg NR_LINE_INTERRUPT, a
        ret
        .endoptional

        .optional
; Goes back to the ULA's frame interrupt alone.
;   In:      nothing
;   Out:     nothing
;   Changes: nothing
line_interrupt_stop:
        nextreg NR_LINE_INTERRUPT, 0
        ret
        .endoptional
