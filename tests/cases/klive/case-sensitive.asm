;$ --case-sensitive
one .equ 1
One .equ 2
    .defb one, One                      ;= 01 02
