    DEVICE ZXSPECTRUMNEXT
    ORG $8000
    MACRO compress value
    db value
    ENDM
    STRUCT includezx0
    BYTE 7
    ENDS
page = 3
endcompress
    compress page               ;= 03
    includezx0                  ;= 07
    abyte page(1)               ;= 04
    dw endcompress              ;= 00 80
    IFDEF __NEXASM__
    db 1                        ;= 01
    ENDIF
