#include "parts/one.inc"
    .includebin "parts/one.inc", 4, 5   ;= 01 2E 64 65 66 62
#include <next/registers.asm>
