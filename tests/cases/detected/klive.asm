    .model next
    .defb 7 / 2 * 2                     ;= 07
