;$ --error-format short
    ld a, 300
    jp nowhere
