    .model next
player_x: .defb 0
    ld a, (plyer_x)
    ldri
