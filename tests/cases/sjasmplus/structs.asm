    struct point
x   byte 1
y   word 2
    ends
    struct line
from point
to  point { 3, 4 }
    ends
    db line, line.to.y                  ;= 06 04
one point 9                             ;= 09 02 00
    line { {5}, {, 6} }                 ;= 05 02 00 03 06 00
    db one.y                            ;= 03
