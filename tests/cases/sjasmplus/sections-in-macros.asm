    DEVICE ZXSPECTRUMNEXT
    ORG $8000
        MACRO text name, words
        SECTION strings, $A000
name    db words
        ENDSECTION
        ENDM
whole   ld hl, greeting         ;= 21 00 A0
        text greeting, "hi"     ;= 68 69
        ret                     ;= C9
next    db sizeof whole         ;= 04
