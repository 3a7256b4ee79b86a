; Copying and filling memory with the DMA, about five times as fast as LDIR.
; The CPU waits until each is done. Any transfer already under way, such as a sound, is stopped.

        include <next/ports.asm>

        .optional
; Copies memory from the lowest address up.
;   In:      HL = from, DE = to, BC = the length; 0 does nothing
;   Out:     nothing
;   Changes: AF
dma_copy:
        ld a, %01010100                 ; WR1: port A is memory, counting up; its timing follows
        jr dma_transfer
        .endoptional

        .optional
; Fills memory with one byte.
;   In:      A = the byte, DE = the address, BC = the length; 0 does nothing
;   Out:     nothing
;   Changes: AF
dma_fill:
        push hl
        push af
        ld hl, 1
        add hl, sp                      ; the source is A, where it lies on the stack
        ld a, %01100100                 ; WR1: port A is memory, fixed; its timing follows
        call dma_transfer
        pop af
        pop hl
        ret
        .endoptional

        .optional
; What the two have in common, with WR1 in A.
dma_transfer:
        push af
        ld a, b
        or c
        jr nz, dma_transfer_start
        pop af
        ret
dma_transfer_start:
        ld a, DMA_COMMAND_DISABLE
        out (PORT_DMA), a
        pop af
        out (PORT_DMA), a
        ld a, %00000010                 ; two cycles
        out (PORT_DMA), a
        ld a, %01111101                 ; WR0: from A to B; A's address and the length follow
        out (PORT_DMA), a
        ld a, c
        push bc
        ld c, PORT_DMA
        out (c), l
        out (c), h
        out (c), a
        out (c), b
        ld a, %10101101                 ; WR4: continuous; B's address follows
        out (c), a
        out (c), e
        out (c), d
        push hl
        ld hl, dma_transfer_tail
        ld b, dma_transfer_end - dma_transfer_tail
        otir
        pop hl
        pop bc
        ret
dma_transfer_tail:
        defb %01010000                  ; WR2: port B is memory, counting up; its timing follows
        defb %00100010, 0               ; two cycles, and no prescaler
        defb %10000010                  ; WR5: stop at the end
        defb DMA_COMMAND_LOAD, DMA_COMMAND_ENABLE
dma_transfer_end:
        .endoptional
