; The two joysticks, and the keys that stand in for one. Results are JOY_... bits, set when held.

        include <next/keyboard.asm>
        include <next/nextreg.asm>

        .optional
; Makes the two sockets Kempston joysticks 1 and 2, whatever the user's settings.
;   In:      nothing
;   Out:     nothing
;   Changes: AF
joystick_init:
        ld a, NR_PERIPHERAL_1
        call nextreg_read
        and P1_60HZ | P1_SCANDOUBLER
        or JOY1_KEMPSTON_1 | JOY2_KEMPSTON_2
        nextreg NR_PERIPHERAL_1, a
        ret
        .endoptional

        .optional
; Reads a joystick.
;   In:      A = 1 or 2
;   Out:     A = its JOY_... bits, and Z if there are none
;   Changes: AF
joystick_read:
        push bc
        ld bc, PORT_JOYSTICK_1
        dec a
        jr z, joystick_read_port
        ld c, PORT_JOYSTICK_2
joystick_read_port:
        in a, (c)
        pop bc
        cp $FF                          ; no stick can do this: the port is turned off
        jr nz, joystick_read_done
        xor a
joystick_read_done:
        or a
        ret
        .endoptional

        .optional
; Reads joystick 1, Q, A, O, P and SPACE, and the cursor keys (5 to 8, with 0 to fire) as one.
;   In:      nothing
;   Out:     A = their JOY_... bits, and Z if there are none
;   Changes: AF
controls_read:
        push bc
        push hl
        ld hl, controls_read_keys
        ld bc, $0500                    ; five controls, and none held yet
controls_read_next:
        sla c
        ld a, (hl)
        inc hl
        call key_held
        ld a, (hl)
        inc hl
        call z, key_held
        jr z, controls_read_skip
        inc c
controls_read_skip:
        djnz controls_read_next
        ld a, 1
        call joystick_read
        or c
        pop hl
        pop bc
        ret
controls_read_keys:
        defb KEY_SPACE, KEY_0           ; JOY_FIRE
        defb KEY_Q, KEY_7               ; JOY_UP
        defb KEY_A, KEY_6               ; JOY_DOWN
        defb KEY_O, KEY_5               ; JOY_LEFT
        defb KEY_P, KEY_8               ; JOY_RIGHT
        .endoptional
