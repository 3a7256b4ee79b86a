;$ -DGIVEN=4
    define size 3
table_3 equ 9
    db size, table_size, GIVEN          ;= 03 09 04
    define+ size 5
    db size                             ;= 05
    undefine size
    ifndef size
    db 1                                ;= 01
    endif
