;$ --dialect klive
    device zxspectrumnext
