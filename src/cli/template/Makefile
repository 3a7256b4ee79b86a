NEXASM ?= nexasm
# The command for `make run`, such as: mono /path/to/CSpect.exe -w3 -zxnext
EMULATOR ?= zesarux --machine TBBlue

# Without the list of the files that were read, nothing says that the program is up to date.
@NAME@.nex: main.asm Makefile $(if $(wildcard @NAME@.d),,unknown)
	$(NEXASM) main.asm -o @NAME@.nex --sld=@NAME@.sld --depfile @NAME@.d

run: @NAME@.nex
	$(EMULATOR) @NAME@.nex

test:
	$(NEXASM) test main.asm

clean:
	$(RM) @NAME@.nex @NAME@.sld @NAME@.d

.PHONY: run test clean unknown

# Every file that the last build read.
-include @NAME@.d
