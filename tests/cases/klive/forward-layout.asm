    .org start
    .defs size, 1                       ;= 01 01
    .defw $                             ;= 02 90
start .equ $9000
size .equ 2
