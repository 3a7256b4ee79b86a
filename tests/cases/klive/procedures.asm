inside .equ 1
    .proc
inside .equ 2
    .defb inside                        ;= 02
    .endp
    .defb inside                        ;= 01
