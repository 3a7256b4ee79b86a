    .defm "é"                           ;= E9 ;! -Wnon-ascii
