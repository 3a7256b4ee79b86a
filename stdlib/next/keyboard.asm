; Reading the keyboard from its port, with no need of the ROM or interrupts.

        include <next/keys.asm>
        include <next/ports.asm>

        .optional
; Tests one key.
;   In:      A = the key, such as KEY_SPACE
;   Out:     NZ if it is held, Z if not
;   Changes: AF
key_held:
        push de
        cpl
        ld e, a
        setae                           ; of a complement, this gives 1 << bits 2-0
        ld d, a
        rrc e
        rrc e
        rrc e
        setae
        cpl
        in a, (PORT_ULA)
        cpl
        and d
        pop de
        ret
        .endoptional

        .optional
; Finds a key that is held. Of several it gives the highest number, but a shift key only if no other.
;   In:      nothing
;   Out:     NZ and A = the key, or Z and A = KEY_NONE
;   Changes: AF
key_scan:
        push bc
        ld b, KEY_B
        ld c, KEY_NONE
key_scan_next:
        ld a, b
        and 7
        cp 5
        jr nc, key_scan_skip            ; a half-row has five keys
        ld a, b
        call key_held
        jr z, key_scan_skip
        ld c, b
        ld a, b
        cp KEY_SYMBOL_SHIFT
        jr nz, key_scan_done
key_scan_skip:
        dec b
        jp p, key_scan_next
key_scan_done:
        ld a, c
        cp KEY_NONE
        pop bc
        ret
        .endoptional

        .optional
; Waits until no key is held, and then until one is.
;   In:      nothing
;   Out:     A = the key
;   Changes: AF
key_wait:
        call key_scan
        jr nz, key_wait
key_wait_press:
        call key_scan
        jr z, key_wait_press
        ret
        .endoptional

        .optional
; Gives the character on a key: a capital, a digit, a space, or 13 for ENTER.
;   In:      A = the key
;   Out:     A = the character; 0 for a shift key or KEY_NONE
;   Changes: AF
key_character:
        cp KEY_B + 1
        jr c, key_character_find
        xor a
        ret
key_character_find:
        push hl
        ld hl, key_character_table
        add hl, a
        ld a, (hl)
        pop hl
        ret
key_character_table:
        defb 0, 'Z', 'X', 'C', 'V', 0, 0, 0
        defb 'A', 'S', 'D', 'F', 'G', 0, 0, 0
        defb 'Q', 'W', 'E', 'R', 'T', 0, 0, 0
        defb '1', '2', '3', '4', '5', 0, 0, 0
        defb '0', '9', '8', '7', '6', 0, 0, 0
        defb 'P', 'O', 'I', 'U', 'Y', 0, 0, 0
        defb 13, 'L', 'K', 'J', 'H', 0, 0, 0
        defb ' ', 0, 'M', 'N', 'B'
        .endoptional
