; Calls code in three 16K banks, each assembled to run at $C000.
; Bank 100 exists only on a 2 MB Next, and nexasm says so in the file's header.
;
;     nexasm samples/banks/main.asm -o banks.nex --stats

        .model next
        .savenex border COLOUR_BLUE
        .savenex stackaddr $C000        ; just below the memory that is paged

; Pages in a routine's bank, which is two 8K pages, and calls it.
far_call: .macro(routine)
        nextreg NR_MMU_6, 2 * bank({{routine}})
        nextreg NR_MMU_7, 2 * bank({{routine}}) + 1
        call {{routine}}
        .endm

        .org $8000
        di
        ld a, PAPER_BLUE | INK_WHITE
        call print_cls
        far_call(first)
        far_call(second)
        far_call(third)
forever:
        jr forever

; Prints the string at HL, and then the bank that is really paged in.
report:
        call print_string
        ld a, NR_MMU_6
        call nextreg_read
        srl a
        ld l, a
        ld h, 0
        call print_decimal
        ld a, PRINT_NEWLINE
        jp print_char

; The library comes before the first .bank, so it is always paged in.
#include <next/nextreg.asm>
#include <next/print.asm>

        .bank 1
first:  ld hl, `text
        jp report
`text:  .defn "Hello from bank "

        .bank 20
second: ld hl, `text
        jp report
`text:  .defn "Greetings from bank "

        .bank 100
third:  ld hl, `text
        jp report
`text:  .defn "And from far away, bank "
