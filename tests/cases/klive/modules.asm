value .equ 1
inner: .module
value .equ 2
    .defb value, ::value                ;= 02 01
    .endmodule
    .defb inner.value                   ;= 02
