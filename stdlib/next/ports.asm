; The Next's I/O ports (PORT_...), each followed by the values and bit masks that it takes.
; A port above $FF needs all of BC: `ld bc, PORT_LAYER2`, then `out (c), a`.

; ---- The display

PORT_ULA:                   equ $FE        ; writes the border in bits 2-0; reads keys
ULA_TAPE_IN:                equ %01000000
ULA_SPEAKER:                equ %00010000
ULA_TAPE_OUT:               equ %00001000

PORT_TIMEX:                 equ $FF        ; HiRes ink in bits 5-3
TIMEX_NO_INTERRUPT:         equ %01000000
TIMEX_SCREEN_0:             equ %00000000
TIMEX_SCREEN_1:             equ %00000001
TIMEX_HICOLOUR:             equ %00000010
TIMEX_HIRES:                equ %00000110

PORT_LAYER2:                equ $123B
L2PORT_FIRST_16K:           equ %00000000  ; these four choose what lies over memory from $0000
L2PORT_SECOND_16K:          equ %01000000
L2PORT_THIRD_16K:           equ %10000000
L2PORT_FIRST_48K:           equ %11000000
L2PORT_OFFSET:              equ %00010000  ; plus 0-7 banks to skip; a write of its own
L2PORT_SHADOW:              equ %00001000
L2PORT_READ:                equ %00000100
L2PORT_VISIBLE:             equ %00000010
L2PORT_WRITE:               equ %00000001

PORT_ULAPLUS_SELECT:        equ $BF3B
PORT_ULAPLUS_DATA:          equ $FF3B

PORT_SPRITE_SELECT:         equ $303B      ; writes a sprite and pattern number; reads these:
SPRITES_LINE_OVERFLOWED:    equ %00000010
SPRITES_COLLIDED:           equ %00000001

PORT_SPRITE_ATTRIBUTE:      equ $57
PORT_SPRITE_PATTERN:        equ $5B

; ---- Next registers, memory and DMA

PORT_NEXTREG_SELECT:        equ $243B
PORT_NEXTREG_DATA:          equ $253B

PORT_PAGING_128K:           equ $7FFD      ; the bank at $C000 in bits 2-0
PAGING_LOCK:                equ %00100000
PAGING_48K_ROM:             equ %00010000
PAGING_SHADOW_SCREEN:       equ %00001000

PORT_PAGING_NEXT:           equ $DFFD      ; the bank's higher bits
PORT_PAGING_PLUS3:          equ $1FFD
PORT_PAGING_PENTAGON:       equ $EFF7

PORT_DIVMMC:                equ $E3        ; its RAM bank in bits 3-0
DIVMMC_CONMEM:              equ %10000000
DIVMMC_MAPRAM:              equ %01000000

PORT_DMA:                   equ $6B
PORT_DMA_ZILOG:             equ $0B        ; the same device, counting as a Z80 DMA does
DMA_COMMAND_DISABLE:        equ $83
DMA_COMMAND_ENABLE:         equ $87
DMA_COMMAND_RESET:          equ $C3
DMA_COMMAND_LOAD:           equ $CF
DMA_COMMAND_CONTINUE:       equ $D3

; ---- Sound

PORT_AY_SELECT:             equ $FFFD      ; takes a register, or a chip in stereo:
AY_CHIP_0:                  equ %11111111
AY_CHIP_1:                  equ %11111110
AY_CHIP_2:                  equ %11111101
AY_TONE_A_LSB:              equ 0
AY_TONE_A_MSB:              equ 1
AY_TONE_B_LSB:              equ 2
AY_TONE_B_MSB:              equ 3
AY_TONE_C_LSB:              equ 4
AY_TONE_C_MSB:              equ 5
AY_NOISE_PERIOD:            equ 6
AY_MIXER:                   equ 7
AY_VOLUME_A:                equ 8
AY_VOLUME_B:                equ 9
AY_VOLUME_C:                equ 10
AY_ENVELOPE_LSB:            equ 11
AY_ENVELOPE_MSB:            equ 12
AY_ENVELOPE_SHAPE:          equ 13

PORT_AY_DATA:               equ $BFFD
PORT_AY_INFO:               equ $BFF5

PORT_DAC_A:                 equ $1F        ; A and B are left, C and D are right
PORT_DAC_B:                 equ $0F
PORT_DAC_C:                 equ $4F
PORT_DAC_D:                 equ $5F
PORT_DAC_A_AND_D:           equ $DF
PORT_DAC_B_AND_C:           equ $B3

; ---- Joysticks and the mouse

PORT_JOYSTICK_1:            equ $1F
PORT_JOYSTICK_2:            equ $37
JOY_START:                  equ %10000000  ; Mega Drive pads only
JOY_FIRE_3:                 equ %01000000  ; Mega Drive pads only
JOY_FIRE_2:                 equ %00100000
JOY_FIRE:                   equ %00010000
JOY_UP:                     equ %00001000
JOY_DOWN:                   equ %00000100
JOY_LEFT:                   equ %00000010
JOY_RIGHT:                  equ %00000001

PORT_MOUSE_X:               equ $FBDF
PORT_MOUSE_Y:               equ $FFDF
PORT_MOUSE_BUTTONS:         equ $FADF      ; the wheel in bits 7-4; a held button's bit is 0
MOUSE_MIDDLE:               equ %00000100
MOUSE_LEFT:                 equ %00000010
MOUSE_RIGHT:                equ %00000001

; ---- Timers, serial lines and disks

PORT_CTC_0:                 equ $183B
PORT_CTC_1:                 equ $193B
PORT_CTC_2:                 equ $1A3B
PORT_CTC_3:                 equ $1B3B

PORT_I2C_CLOCK:             equ $103B
PORT_I2C_DATA:              equ $113B
PORT_SPI_SELECT:            equ $E7
PORT_SPI_DATA:              equ $EB

PORT_UART_TX:               equ $133B      ; writes a byte; reads these:
UART_RX_BREAK:              equ %10000000
UART_RX_FRAMING_ERROR:      equ %01000000
UART_RX_AFTER_ERROR:        equ %00100000
UART_TX_EMPTY:              equ %00010000
UART_RX_NEAR_FULL:          equ %00001000
UART_RX_OVERFLOW:           equ %00000100
UART_TX_FULL:               equ %00000010
UART_RX_READY:              equ %00000001

PORT_UART_RX:               equ $143B      ; reads a byte; writes the prescaler
PORT_UART_SELECT:           equ $153B
UART_SELECT_ESP:            equ %00000000
UART_SELECT_PI:             equ %01000000

PORT_UART_FRAME:            equ $163B

PORT_FDC_STATUS:            equ $2FFD
PORT_FDC_CONTROL:           equ $3FFD
