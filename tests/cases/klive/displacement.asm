    .disp $100
here: .defw here, $                     ;= 00 81 00 81
