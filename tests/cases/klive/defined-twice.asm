one: nop
one: nop                                ;! defined twice
