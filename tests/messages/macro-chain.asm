    device zxspectrumnext
    macro inner register
    ld register, (hl)
    endm
    macro outer
    inner sp
    endm
    outer
