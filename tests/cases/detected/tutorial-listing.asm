ORG 32768
start:
LD B, 10                                ;= 06 0A
loop: DJNZ loop                         ;= 10 FE
RET                                     ;= C9
text: DEFB "Hi", 0                      ;= 48 69 00
END start
