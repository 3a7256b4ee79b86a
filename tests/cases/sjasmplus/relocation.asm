;$ -Wno-overlap
    org $1000
    relocate_table $1000                ;= 01 00 06 00 08 00 0D 00 11 00 14 00 17 00
    org $1000
    struct Fixed
at  word 0
    ends
    relocate_start
first:
    jp last                             ;= C3 19 10
    jr first                            ;= 18 FB
    ld hl,alias                         ;= 21 01 10
    dw $, last - first                  ;= 08 10 19 00
alias equ first + 1
    ld a,(item.at)                      ;= 3A 11 10
    dw norel first                      ;= 00 10
item Fixed first                        ;= 00 10
    disp $4000
away:
    call first                          ;= CD 00 10
    ent
turn = first
    ld de,turn                          ;= 11 00 10
last:
turn = 5
    dw turn, away, outside              ;= 05 00 00 40 1F 10
    relocate_end
outside:
    dw first                            ;= 00 10
    db relocate_count, relocate_size    ;= 07 0E
