; Reading the Next's registers. Writing one needs no routine: use `nextreg`.

        include <next/ports.asm>
        include <next/registers.asm>

        .optional
; Reads a register. An interrupt routine that does so must put PORT_NEXTREG_SELECT back as it was.
;   In:      A = the register
;   Out:     A = its value
;   Changes: AF
nextreg_read:
        push bc
        ld bc, PORT_NEXTREG_SELECT
        out (c), a
        inc b                           ; PORT_NEXTREG_DATA
        in a, (c)
        pop bc
        ret
        .endoptional
