    db 2 + 3 * 4, 7 / 2 * 2, 7 mod 4    ;= 0E 06 03
    db 1 == 1, 1 > 1, !0, 1 && 2        ;= FF 00 FF FF
    db high $1234, low $1234, abs -3    ;= 12 34 03
    dd -16 >> 2, -16 >>> 28             ;= FC FF FF FF 0F 00 00 00
    dd $7FFFFFFF + 1                    ;= 00 00 00 80
    db 3 <? 5, 3 >? 5, 1 shl 2 or 1     ;= 03 05 05
