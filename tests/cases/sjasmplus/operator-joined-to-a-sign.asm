    db abs-5                            ;= 05 ;! no label is named `abs`
    db low$1234                         ;= 34
