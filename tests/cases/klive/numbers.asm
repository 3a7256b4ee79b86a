    .defb 10, $1F, #1f, 0x1F, 1Fh       ;= 0A 1F 1F 1F 1F
    .defb %1010, %1111_0000, 17q, 17o   ;= 0A F0 0F 0F
    .defb 'A', '\x41', true, false      ;= 41 41 01 00
    .defb 2.9, 1e2, .5 * 4              ;= 02 64 02
