value   equ 1
    module inner
value   equ 2
    db value, @value                    ;= 02 01
    endmodule
    db inner.value                      ;= 02
