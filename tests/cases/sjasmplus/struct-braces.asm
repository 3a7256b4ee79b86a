    struct Point
x   byte $A1
y   byte $A2
    ends
    struct Dot
at  Point
ink byte $B1
    ends
    struct Tag
id  byte $C1
dot Dot
    text 2, {"ab"}
end byte $C2
    ends
    Dot {1, 2}, 3                       ;= 01 02 03
    Dot {1}, 3                          ;= 01 A2 03
    Dot {{1}, 3}                        ;= 01 A2 03
    Dot {1, 2, 3,}                      ;= 01 02 03
    Tag 1, {2}, 3                       ;= 01 02 A2 03 61 62 C2
    Tag 1, 2, 3, 4, 5                   ;= 01 02 03 04 61 62 05
    Tag 1, 2, 3, 4, {5,}                ;= 01 02 03 04 05 62 C2
    struct Skipping
    Dot 1, 2,
    byte 9
    ends
    Skipping                            ;= 01 02 B1 09
    struct Wide
    Point
    byte $D1
    byte $D2
    ends
    struct Wider
    Wide 1, 2, 3
    ends
    Wider                               ;= 01 02 D1 03
    struct Spaced
    Dot 1 2 3
    ends
    Spaced                              ;= 01 02 03
