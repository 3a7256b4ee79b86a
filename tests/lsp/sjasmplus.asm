        DEVICE ZXSPECTRUMNEXT
        ORG $8000
        DEFINE SPEED 3
        DEFINE HANDLER sound.play

        STRUCT Point
x       BYTE
y       BYTE
        ENDS
        STRUCT Ship
fuel    WORD
place   Point
        ENDS

; Waits a while.
        MACRO pause turns, after
        ld b, turns
.spin   djnz .spin
        call after
        ENDM

        MACRO spare
        call sound.play
        ENDM

start:  nextreg $07, SPEED
        pause 4, video.draw
        call HANDLER
        ld a, (player.place.y)
        ld a, (ix + Ship.fuel)
.loop   jr nz, .loop
1       djnz 1B
        IFDEF DEBUG
        call video.draw.loop
        ENDIF
        call print_cls
        inc a
        ret

        MODULE video
; Draws the ship.
draw:   call play
.loop   jr .loop
play:   ret
        ENDMODULE

        MODULE sound
play:   ret
        ENDMODULE

player  Ship
        OPTIONAL
unused: ret
        ENDOPTIONAL
        INCLUDE <next/print.asm>
