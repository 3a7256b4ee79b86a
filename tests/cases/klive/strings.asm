    .defm "ab"                          ;= 61 62
    .defn "ab"                          ;= 61 62 00
    .defc "ab"                          ;= 61 E2
    .defh "01fE"                        ;= 01 FE
    .defm "\i\p\f\b\I\o\a\t"            ;= 10 11 12 13 14 15 16 17
    .defm "\P\C\\\"\0"                  ;= 60 7F 5C 22 00
    .defm "a" + "b"                     ;= 61 62
