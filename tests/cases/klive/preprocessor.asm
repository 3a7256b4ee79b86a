;$ -D GIVEN
#define OWN
#ifdef OWN
    .defb 1                             ;= 01
#endif
#undef OWN
#ifndef OWN
    .defb 2                             ;= 02
#else
    this need not parse
#endif
#ifdef GIVEN
    .defb 3                             ;= 03
#endif
#ifmod next
    .defb 4                             ;= 04
#endif
