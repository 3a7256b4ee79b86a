count = 1
fixed equ 5
    db count                            ;= 01
    lua allpass
        assert(sj.insert_label("count", 2))
        assert(not sj.insert_label("count", 3) and not sj.insert_label("fixed", 3))
        sj.warning("once in each pass") -- ;! once in each pass
    endlua
    db count, fixed, __WARNINGS__       ;= 02 05 03
