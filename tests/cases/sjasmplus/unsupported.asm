    savetrd "a.trd", "b.C", 0, 1        ;! does not support
    relocate_start                      ;! does not support
    device amstradcpc464                ;! does not support
    encoding "dos"                      ;! does not support
