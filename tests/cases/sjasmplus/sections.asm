    DEVICE ZXSPECTRUMNEXT
    ORG $8000
        .db page(small), page(large), bank(large)   ;= 20 20 10
        .dw small, large, more                      ;= 03 E0 00 C0 02 C0
        .section code
large:  .db 1                   ;= 01
        .section "the text", $E000
small:  .db 2                   ;= 02
        .section code
        .db 3                   ;= 03
        .endsection
        .endsection
more:   .db 4                   ;= 04
        .endsection
back:   .dw back                ;= 09 80
