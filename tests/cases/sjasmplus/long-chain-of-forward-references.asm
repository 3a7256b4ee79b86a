; Three passes are not enough for this.
    ds one, 1                           ;= 01
one equ two
two equ three
three equ four
four equ 1
