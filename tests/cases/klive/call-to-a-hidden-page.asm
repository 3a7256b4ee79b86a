    .org $8000
        .sectionpages 40, 41
        call far                ;= CD 00 C0
        .section one
near:   call far                ;= CD 00 C0 ;! `far` is in page 41, but this runs in page 40
        jr nz, far+1            ;= 20 FC ;! in page 41
        jp near                 ;= C3 00 C0
        ld hl, far              ;= 21 00 C0
        .endsection
        .section two
far:    .align $2000
        ret                     ;= C9
        .endsection
