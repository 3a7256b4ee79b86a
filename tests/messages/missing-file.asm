    .model next
#include <next/register.asm>
