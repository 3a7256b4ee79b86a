; Reads data from the end of its own NEX file.
;
;     nexasm samples/appended-data/main.asm -o appended.nex

        .model next
        .savenex append "story.txt"
        .savenex filehandle handle      ; the loader leaves the file open, just after the last bank
        .savenex stackaddr $C000

BUFFER_SIZE: .equ 16

        .org $8000
        di
        ld a, PAPER_WHITE | INK_BLACK
        call print_cls

read_more:
        ld a, (handle)
        ld ix, buffer
        ld bc, BUFFER_SIZE
        rst ESX_RST
        .defb ESX_F_READ                ; gives the length read in BC
        jr c, failed
        ld a, c
        or a
        jr z, finished

        ld hl, buffer
        add hl, bc
        ld (hl), 0
        ld hl, buffer
        call print_string
        jr read_more

failed:
        push af
        ld hl, complaint
        call print_string
        pop af
        call print_hex
finished:
        ld a, (handle)
        rst ESX_RST
        .defb ESX_F_CLOSE
forever:
        jr forever

handle: .defb 0
buffer: .defs BUFFER_SIZE + 1
complaint:
        .defn "esxDOS error $"

#include <next/esxdos.asm>
#include <next/print.asm>
