    .if later > 1
    .defb 1                             ;= 01
    .else
    .defb 2
    .endif
    .ifused later
    .defb 3                             ;= 03
    .endif
later .equ 2
