        DEVICE ZXSPECTRUMNEXT
        MMU 6, 40, $C000
draw    ret                     ;= C9
        MMU 6, 41, $C000
draw2   ret                     ;= C9
        call draw               ;= CD 00 C0
