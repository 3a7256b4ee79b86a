Loop:   Ld a, Next                      ;= 3E 05
Push:   djnz Loop                       ;= 10 FC
Next .equ 5
