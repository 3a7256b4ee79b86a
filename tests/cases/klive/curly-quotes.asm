    .defm “no”                          ;! curly quote
