; The search for defines looks at 64 bytes at a time, and at runs of letters.
    define width 5
    db 0,                                                        width ;= 00 05
    db 0,                                                           width ;= 00 05
    db 0,                                                                                                                                width ;= 00 05
    define a_name_whose_longestrunoflettersgoesonformorethansixtyfourbyteswithoutanybreakatall 6
    db a_name_whose_longestrunoflettersgoesonformorethansixtyfourbyteswithoutanybreakatall ;= 06
    define _1 7
    db _1 ;= 07
