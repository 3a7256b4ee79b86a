    .org $8000
;$ -Wunused
start:  call used               ;= CD 06 80
spare:  ld hl, 0                ;= 21 00 00 ;! nothing uses `spare`, which has 3 bytes after it
used:   ret                     ;= C9
value:  .equ 5
