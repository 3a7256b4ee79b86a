;$ --error-format json
    ld a, 300
    jp "a\"b" + nowhere
