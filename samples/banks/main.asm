; Three sections, each of which calls the next. nexasm chooses their pages; --stats shows them.
;
;     nexasm samples/banks/main.asm -o banks.nex --stats

        .model next
        .savenex border COLOUR_BLUE
        .savenex stackaddr $C000        ; just below the memory that is paged

; Maps a routine's page, calls it, and maps the caller's page again.
far:    .macro(routine)
        call far_call
        .defb page({{routine}})
        .defw {{routine}}
        .endm

        .org $8000
        di
        ld a, PAPER_BLUE | INK_WHITE
        call print_cls
        far(first)
forever:
        jr forever

; Prints the string at HL, and then the page that is really mapped.
report:
        call print_string
        ld a, NR_MMU_6
        call nextreg_read
        ld l, a
        ld h, 0
        call print_decimal
        ld a, PRINT_NEWLINE
        jp print_char

; The library is outside the sections, so it is always mapped.
#include <next/far.asm>
#include <next/nextreg.asm>
#include <next/print.asm>

; Each has a buffer too large for two of them to share a page.
        .section one
first:  ld hl, `hello
        call report
        far(second)
        ld hl, `again
        jp report
`hello: .defn "Hello from page "
`again: .defn "Home again in page "
        .defs 5000
        .endsection

        .section two
second: ld hl, `hello
        call report
        far(third)
        ld hl, `again
        jp report
`hello: .defn "Greetings from page "
`again: .defn "Back in page "
        .defs 4900
        .endsection

        .section three
third:  ld hl, `hello
        jp report
`hello: .defn "And from far away, page "
        .defs 4800
        .endsection
