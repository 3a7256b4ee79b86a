    .defb 1
