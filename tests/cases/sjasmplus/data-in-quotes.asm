    dg "#..#.... ....####"              ;= 90 0F
    dg '-#-#-#-#'                       ;= 55
    dg "......"                         ;= 81
    dh '0a 0B', "ff", 10                ;= 0A 0B FF 10
    abyte 1 "ab"Z                       ;= 62 63 00
    abyte $80 "a"C                      ;= E1
    db ("ab")                           ;= 62 ;! does not fit
    dc ("a")                            ;= 61
    db "a"C!=1                          ;= FF
    org $10
    dp $, $                             ;= 02 11 11
