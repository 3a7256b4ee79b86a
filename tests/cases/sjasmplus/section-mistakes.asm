    DEVICE ZXSPECTRUMNEXT
    ORG $8000
        .sectionpages 40, 40
        .sectionpages 40, 41            ;! share one pool
        .section large                  ;! has 3 bytes too many
        .ds 8195
        .endsection
        .section one, $C100             ;! a multiple of $2000
        .endsection
        .section two, $E000, 16k        ;! a multiple of $4000
        .endsection
        .section three, $C000, 32k      ;! expected one of: 8k, 16k, span
        .endsection
        .section full
        .org $9000                      ;! inside `SECTION`
        .ds 8000
        .endsection
        .section full, $E000            ;! is already `8k` at $C000
        .endsection
        .section late                   ;! no room for 200 bytes in 1 section
        .ds 200
        .endsection
        .compress 0
        nop
        .section packed                 ;! cannot be packed
        .endsection
        .endcompress
