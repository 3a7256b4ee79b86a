    macro twice value
    db value, value
    endm
    lua allpass
        for n = 1, 2 do sj.add_byte(n * _c("step")) end
        _pc("twice 7")
        sj.insert_define(" NINE ", "9")
        assert(not sj.insert_define("@"))
    endlua
    db NINE                             ;= 03 06 07 07 09
step equ 3
