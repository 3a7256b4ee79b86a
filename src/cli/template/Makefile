NEXASM ?= nexasm
# The command for `make run`, such as: mono /path/to/CSpect.exe -w3 -zxnext
EMULATOR ?= zesarux --machine TBBlue

@NAME@.nex: main.asm Makefile
	$(NEXASM) main.asm -o @NAME@.nex --sld=@NAME@.sld --depfile @NAME@.d

run: @NAME@.nex
	$(EMULATOR) @NAME@.nex

test:
	$(NEXASM) test main.asm

clean:

	$(RM) @NAME@.nex @NAME@.sld @NAME@.d

.PHONY: run test clean

# Every file that the last build read.
-include @NAME@.d
