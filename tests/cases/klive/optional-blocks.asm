    .org $8000
        call first              ;= CD 03 80
        .optional
first:  jr inner                ;= 18 01
        .endoptional
        .optional
ping:   .ds 200
        jr pong                 ; Near, if both stayed.
        .section data
        .db 9
        .endsection
        .endoptional
        .optional
pong:   jp ping
        .endoptional
        .optional
        .db 1                   ;= 01
        .optional
spare:  .db 2
        .endoptional
inner:  .optional
        .db 3                   ;= 03
        .endoptional
        .endoptional
last:   .dw last                ;= 07 80
