; Tones on the three AY chips. Channels 0-2 are the first chip's A, B and C, 3-5 the second's and 6-8 the third's.
; Call these from the main program or from an interrupt routine, but not from both.

        include <next/nextreg.asm>

        .optional
; Turns all three chips on, with every channel silent and set to tones without noise.
;   In:      nothing
;   Out:     nothing
;   Changes: AF
ay_init:
        push de
        ld a, NR_PERIPHERAL_2
        call nextreg_read
        and %11111101                   ; out of reset; YM or AY stays as it is
        nextreg NR_PERIPHERAL_2, a
        ld a, NR_PERIPHERAL_3
        call nextreg_read
        or P3_TURBOSOUND
        nextreg NR_PERIPHERAL_3, a
        ld de, 8 * 256 + %00111000
ay_init_next:
        ld a, d
        call ay_silence
        ld a, AY_MIXER
        call ay_write
        dec d
        jp p, ay_init_next
        pop de
        ret
        .endoptional

        .optional
; Plays a tone until the channel is given another or silenced.
;   In:      A = the channel, DE = the period, from 1 to 4095, which is 109375 / Hz
;            B = the volume, from 0 to 15, or 16 to follow the chip's envelope
;   Out:     nothing
;   Changes: AF
ay_tone:
        push de
        call ay_choose_chip
        push af
        add a, a
        call ay_write
        inc a
        ld e, d
        call ay_write
        pop af
        add a, AY_VOLUME_A
        ld e, b
        call ay_write
        pop de
        ret
        .endoptional

        .optional
; Silences a channel.
;   In:      A = the channel
;   Out:     nothing
;   Changes: AF
ay_silence:
        push de
        call ay_choose_chip
        add a, AY_VOLUME_A
        ld e, 0
        call ay_write
        pop de
        ret
        .endoptional

        .optional
; Finds the period of a note.
;   In:      A = its MIDI number, from 21 to 127; 60 is middle C
;   Out:     DE = the period
;   Changes: AF, DE
ay_note:
        push bc
        push hl
        sub 21
        ld b, 0
ay_note_octave:
        inc b
        sub 12
        jr nc, ay_note_octave
        add a, 12
        add a, a
        ld hl, ay_note_periods
        add hl, a
        ld e, (hl)
        inc hl
        ld d, (hl)
ay_note_halve:
        srl d
        rr e
        djnz ay_note_halve
        jr nc, ay_note_rounded
        inc de
ay_note_rounded:
        pop hl
        pop bc
        ret
ay_note_periods:                        ; of notes 9 to 20, rounded down
        defw 7954, 7508, 7086, 6688, 6313, 5959, 5624, 5309, 5011, 4729, 4464, 4213
        .endoptional

        .optional
; Writes a register of the chip whose channel was last named.
;   In:      A = the register, such as AY_ENVELOPE_SHAPE; E = the value
;   Out:     nothing
;   Changes: nothing
ay_write:
        push bc
        ld bc, PORT_AY_SELECT
        out (c), a
        ld bc, PORT_AY_DATA
        out (c), e
        pop bc
        ret
        .endoptional

        .optional
; Selects the chip of channel A, and gives the channel's number within it in A.
ay_choose_chip:
        push bc
        push de
        ld e, 0
ay_choose_chip_next:
        dec e                           ; AY_CHIP_0, AY_CHIP_1, AY_CHIP_2
        sub 3
        jr nc, ay_choose_chip_next
        add a, 3
        ld bc, PORT_AY_SELECT
        out (c), e
        pop de
        pop bc
        ret
        .endoptional
