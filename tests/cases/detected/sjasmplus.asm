    device zxspectrumnext
    db 7 / 2 * 2                        ;= 06
