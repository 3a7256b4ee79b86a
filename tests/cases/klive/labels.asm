Start:  jp start                        ;= C3 00 80
`again: djnz `again                     ;= 10 FE
other:  nop                             ;= 00
`again: djnz `again                     ;= 10 FE
