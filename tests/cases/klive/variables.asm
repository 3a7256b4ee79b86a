n = 1
n = n * 5
    .defb n                             ;= 05
