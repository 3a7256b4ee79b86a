    DEVICE ZXSPECTRUMNEXT
    ORG $8000
    .compress $4000
    .org $9000                  ;! would move the address
    nop
    .endcompress
    .compress $FFFF             ;! would run 1 byte past $FFFF
    .dw 1
    .endcompress
    .compress 0                 ;! this block is empty
    .endcompress
    .compress 0                 ;! has no `ENDCOMPRESS`
    nop
