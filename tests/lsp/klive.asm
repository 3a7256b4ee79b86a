        .model next
        .org $8000
#define FAST
Speed   .equ 3

Point:  .struct
across: .defb 0
down:   .defb 0
        .ends

; Waits a while.
Pause:  .macro(turns, after)
        ld b, {{turns}}
spin:   djnz spin
        call {{after}}
        .endm

Start:  nextreg $07, speed
        Pause(4, Video.Draw)
        ld a, (ix + Point.down)
`again: jr nz, `again
#ifndef FAST
        call Video.Draw
#endif
        ret

        .module Video
Draw:   call Play
`again: jr `again
Play:   ret
        .endmodule

Play:   .proc
inner:  jr inner
        .endp

ship:   Point()
down    -> .defb 7
