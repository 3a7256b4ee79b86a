; The Next's registers (NR_...), each followed by the values and bit masks that it takes.
; Write one with `nextreg`, and read one with nextreg_read from <next/nextreg.asm>.

; ---- The machine

NR_MACHINE_ID:                  equ $00
MACHINE_ID_EMULATOR:            equ %00001000
MACHINE_ID_NEXT:                equ %00001010

NR_CORE_VERSION:                equ $01        ; major in bits 7-4, minor in bits 3-0

NR_RESET:                       equ $02
RESET_BUS_AND_ESP:              equ %10000000
RESET_IO_TRAP:                  equ %00010000
RESET_MULTIFACE_NMI:            equ %00001000
RESET_DIVMMC_NMI:               equ %00000100
RESET_HARD:                     equ %00000010
RESET_SOFT:                     equ %00000001

NR_MACHINE_TYPE:                equ $03
TIMING_CHANGE:                  equ %10000000  ; needed to write any of the next four
TIMING_48K:                     equ %00010000
TIMING_128K:                    equ %00100000
TIMING_PLUS3:                   equ %00110000
TIMING_PENTAGON:                equ %01000000

NR_CONFIG_MAPPING:              equ $04

NR_PERIPHERAL_1:                equ $05
JOY1_MODE_MASK:                 equ %11001000
JOY1_SINCLAIR_2:                equ %00000000  ; keys 1 to 5
JOY1_KEMPSTON_1:                equ %01000000
JOY1_CURSOR:                    equ %10000000
JOY1_SINCLAIR_1:                equ %11000000  ; keys 6 to 0
JOY1_KEMPSTON_2:                equ %00001000
JOY1_MD_1:                      equ %01001000
JOY1_MD_2:                      equ %10001000
JOY1_USER_KEYS:                 equ %11001000
JOY2_MODE_MASK:                 equ %00110010
JOY2_SINCLAIR_2:                equ %00000000
JOY2_KEMPSTON_1:                equ %00010000
JOY2_CURSOR:                    equ %00100000
JOY2_SINCLAIR_1:                equ %00110000
JOY2_KEMPSTON_2:                equ %00000010
JOY2_MD_1:                      equ %00010010
JOY2_MD_2:                      equ %00100010
JOY2_USER_KEYS:                 equ %00110010
P1_60HZ:                        equ %00000100
P1_SCANDOUBLER:                 equ %00000001

NR_PERIPHERAL_2:                equ $06
P2_SPEED_HOTKEY:                equ %10000000
P2_BEEP_TO_SPEAKER:             equ %01000000
P2_60HZ_HOTKEY:                 equ %00100000
P2_DRIVE_BUTTON:                equ %00010000
P2_NMI_BUTTON:                  equ %00001000
P2_PS2_MOUSE:                   equ %00000100
P2_AUDIO_YM:                    equ %00000000
P2_AUDIO_AY:                    equ %00000001
P2_AUDIO_RESET:                 equ %00000011

NR_CPU_SPEED:                   equ $07
CPU_3_5MHZ:                     equ %00000000
CPU_7MHZ:                       equ %00000001
CPU_14MHZ:                      equ %00000010
CPU_28MHZ:                      equ %00000011

NR_PERIPHERAL_3:                equ $08
P3_UNLOCK_PAGING:               equ %10000000
P3_NO_CONTENTION:               equ %01000000
P3_STEREO_ACB:                  equ %00100000
P3_SPEAKER:                     equ %00010000
P3_DACS:                        equ %00001000
P3_TIMEX_READ:                  equ %00000100
P3_TURBOSOUND:                  equ %00000010
P3_ISSUE_2_KEYBOARD:            equ %00000001

NR_PERIPHERAL_4:                equ $09
P4_AY2_MONO:                    equ %10000000
P4_AY1_MONO:                    equ %01000000
P4_AY0_MONO:                    equ %00100000
P4_SPRITE_LOCKSTEP:             equ %00010000
P4_RESET_MAPRAM:                equ %00001000
P4_SILENCE_HDMI:                equ %00000100
P4_SCANLINES_MASK:              equ %00000011

NR_PERIPHERAL_5:                equ $0A
P5_DIVMMC_AUTOMAP:              equ %00010000
P5_SWAP_MOUSE_BUTTONS:          equ %00001000
P5_MOUSE_DPI_MASK:              equ %00000011

NR_JOYSTICK_IO:                 equ $0B
NR_CORE_SUB_VERSION:            equ $0E
NR_BOARD_ID:                    equ $0F
NR_CORE_BOOT:                   equ $10
NR_VIDEO_TIMING:                equ $11

; ---- Layers

NR_LAYER2_BANK:                 equ $12        ; the first of its 16K banks
NR_LAYER2_SHADOW_BANK:          equ $13
NR_TRANSPARENT_COLOUR:          equ $14        ; RRRGGGBB, for Layer 2, the ULA and LoRes

NR_LAYERS:                      equ $15
LAYERS_LORES:                   equ %10000000
LAYERS_SPRITE_0_ON_TOP:         equ %01000000
LAYERS_CLIP_OVER_BORDER:        equ %00100000
LAYERS_ORDER_MASK:              equ %00011100  ; Sprites, Layer 2 and ULA, front to back
LAYERS_SLU:                     equ %00000000
LAYERS_LSU:                     equ %00000100
LAYERS_SUL:                     equ %00001000
LAYERS_LUS:                     equ %00001100
LAYERS_USL:                     equ %00010000
LAYERS_ULS:                     equ %00010100
LAYERS_BLEND_ADD:               equ %00011000
LAYERS_BLEND_ADD_LESS_5:        equ %00011100
LAYERS_SPRITES_OVER_BORDER:     equ %00000010
LAYERS_SPRITES_ON:              equ %00000001

NR_LAYER2_SCROLL_X:             equ $16
NR_LAYER2_SCROLL_Y:             equ $17

; Each takes four writes: left, right, top, bottom.
NR_CLIP_LAYER2:                 equ $18
NR_CLIP_SPRITES:                equ $19
NR_CLIP_ULA:                    equ $1A
NR_CLIP_TILEMAP:                equ $1B

NR_CLIP_CONTROL:                equ $1C
CLIP_RESTART_TILEMAP:           equ %00001000
CLIP_RESTART_ULA:               equ %00000100
CLIP_RESTART_SPRITES:           equ %00000010
CLIP_RESTART_LAYER2:            equ %00000001

; ---- The raster

NR_LINE_MSB:                    equ $1E
NR_LINE_LSB:                    equ $1F
NR_GENERATE_INTERRUPT:          equ $20

NR_LINE_INTERRUPT:              equ $22        ; bit 0 is the line's ninth bit
LINE_INTERRUPT_NO_ULA:          equ %00000100
LINE_INTERRUPT_ON:              equ %00000010

NR_LINE_INTERRUPT_LSB:          equ $23

; ---- Scrolling, the key map and the DACs

NR_ULA_SCROLL_X:                equ $26
NR_ULA_SCROLL_Y:                equ $27
NR_KEYMAP_ADDRESS_MSB:          equ $28
NR_KEYMAP_ADDRESS_LSB:          equ $29
NR_KEYMAP_DATA_MSB:             equ $2A
NR_KEYMAP_DATA_LSB:             equ $2B
NR_DAC_LEFT:                    equ $2C
NR_DAC_MONO:                    equ $2D
NR_DAC_RIGHT:                   equ $2E
NR_TILEMAP_SCROLL_X_MSB:        equ $2F
NR_TILEMAP_SCROLL_X:            equ $30
NR_TILEMAP_SCROLL_Y:            equ $31
NR_LORES_SCROLL_X:              equ $32
NR_LORES_SCROLL_Y:              equ $33

; ---- Sprites

NR_SPRITE_NUMBER:               equ $34
NR_SPRITE_ATTR_0:               equ $35        ; X, less its ninth bit
NR_SPRITE_ATTR_1:               equ $36        ; Y, less its ninth bit

NR_SPRITE_ATTR_2:               equ $37        ; palette offset in bits 7-4
SPRITE_MIRROR_X:                equ %00001000
SPRITE_MIRROR_Y:                equ %00000100
SPRITE_ROTATE:                  equ %00000010
SPRITE_X_MSB:                   equ %00000001

NR_SPRITE_ATTR_3:               equ $38        ; pattern in bits 5-0
SPRITE_VISIBLE:                 equ %10000000
SPRITE_HAS_ATTR_4:              equ %01000000

NR_SPRITE_ATTR_4:               equ $39
SPRITE_4_BIT:                   equ %10000000
SPRITE_4_BIT_SECOND_HALF:       equ %11000000
SPRITE_RELATIVE:                equ %01000000
SPRITE_UNIFIED:                 equ %00100000
SPRITE_SCALE_X_2:               equ %00001000
SPRITE_SCALE_X_4:               equ %00010000
SPRITE_SCALE_X_8:               equ %00011000
SPRITE_SCALE_Y_2:               equ %00000010
SPRITE_SCALE_Y_4:               equ %00000100
SPRITE_SCALE_Y_8:               equ %00000110
SPRITE_Y_MSB:                   equ %00000001

; As above, but each then moves on to the next sprite.
NR_SPRITE_ATTR_0_INC:           equ $75
NR_SPRITE_ATTR_1_INC:           equ $76
NR_SPRITE_ATTR_2_INC:           equ $77
NR_SPRITE_ATTR_3_INC:           equ $78
NR_SPRITE_ATTR_4_INC:           equ $79

; ---- Palettes

NR_PALETTE_INDEX:               equ $40
NR_PALETTE_VALUE_8:             equ $41        ; RRRGGGBB
NR_ULANEXT_INK_MASK:            equ $42

NR_PALETTE_CONTROL:             equ $43
PALETTE_NO_INCREMENT:           equ %10000000
PALETTE_ULA_1:                  equ %00000000  ; these eight choose the palette to edit
PALETTE_LAYER2_1:               equ %00010000
PALETTE_SPRITES_1:              equ %00100000
PALETTE_TILEMAP_1:              equ %00110000
PALETTE_ULA_2:                  equ %01000000
PALETTE_LAYER2_2:               equ %01010000
PALETTE_SPRITES_2:              equ %01100000
PALETTE_TILEMAP_2:              equ %01110000
PALETTE_SHOW_SPRITES_2:         equ %00001000
PALETTE_SHOW_LAYER2_2:          equ %00000100
PALETTE_SHOW_ULA_2:             equ %00000010
PALETTE_ULANEXT:                equ %00000001

NR_PALETTE_VALUE_9:             equ $44        ; two writes: RRRGGGBB, then P000000B
PALETTE_PRIORITY:               equ %10000000  ; P puts a Layer 2 colour above every layer

NR_FALLBACK_COLOUR:             equ $4A        ; shown where every layer is transparent
NR_SPRITE_TRANSPARENT_INDEX:    equ $4B
NR_TILEMAP_TRANSPARENT_INDEX:   equ $4C

; ---- The 8K page in each slot of memory

NR_MMU_0:                       equ $50        ; $0000
NR_MMU_1:                       equ $51        ; $2000
NR_MMU_2:                       equ $52        ; $4000
NR_MMU_3:                       equ $53        ; $6000
NR_MMU_4:                       equ $54        ; $8000
NR_MMU_5:                       equ $55        ; $A000
NR_MMU_6:                       equ $56        ; $C000
NR_MMU_7:                       equ $57        ; $E000
MMU_ROM:                        equ $FF        ; for slots 0 and 1

; ---- The copper

NR_COPPER_DATA:                 equ $60
NR_COPPER_ADDRESS_LSB:          equ $61

NR_COPPER_CONTROL:              equ $62        ; the address's high bits are bits 2-0
COPPER_STOP:                    equ %00000000
COPPER_RESTART:                 equ %01000000
COPPER_RESUME:                  equ %10000000
COPPER_EACH_FRAME:              equ %11000000

NR_COPPER_DATA_16:              equ $63        ; high byte first
COPPER_WAIT:                    equ $8000      ; plus 512 * column plus line; a move is 256 * register plus value
COPPER_HALT:                    equ $FFFF

NR_LINE_OFFSET:                 equ $64

; ---- Display modes

NR_ULA_CONTROL:                 equ $68
ULA_OFF:                        equ %10000000
ULA_BLEND_MASK:                 equ %01100000
ULA_NO_EXTENDED_KEYS:           equ %00010000
ULA_PLUS_ON:                    equ %00001000
ULA_HALF_PIXEL_SCROLL:          equ %00000100
ULA_STENCIL:                    equ %00000001

NR_DISPLAY_CONTROL:             equ $69        ; bits 5-0 are those of PORT_TIMEX
DISPLAY_LAYER2_ON:              equ %10000000
DISPLAY_ULA_SHADOW:             equ %01000000

NR_LORES_CONTROL:               equ $6A        ; palette offset in bits 3-0
LORES_RADASTAN:                 equ %00100000
LORES_RADASTAN_OTHER_HALF:      equ %00010000

NR_TILEMAP_CONTROL:             equ $6B
TILEMAP_ON:                     equ %10000000
TILEMAP_80_COLUMNS:             equ %01000000
TILEMAP_NO_ATTRIBUTES:          equ %00100000
TILEMAP_SECOND_PALETTE:         equ %00010000
TILEMAP_TEXT_MODE:              equ %00001000
TILEMAP_512_TILES:              equ %00000010
TILEMAP_OVER_ULA:               equ %00000001

NR_TILEMAP_ATTRIBUTE:           equ $6C        ; palette offset in bits 7-4
TILE_MIRROR_X:                  equ %00001000
TILE_MIRROR_Y:                  equ %00000100
TILE_ROTATE:                    equ %00000010
TILE_UNDER_ULA:                 equ %00000001

NR_TILEMAP_BASE:                equ $6E        ; the high byte of an address in bank 5
NR_TILES_BASE:                  equ $6F

NR_LAYER2_CONTROL:              equ $70        ; palette offset in bits 3-0
LAYER2_MODE_MASK:               equ %00110000
LAYER2_256X192:                 equ %00000000
LAYER2_320X256:                 equ %00010000
LAYER2_640X256:                 equ %00100000

NR_LAYER2_SCROLL_X_MSB:         equ $71

NR_USER:                        equ $7F        ; free for a program's own use

; ---- The expansion bus, ROMs and legacy paging

NR_BUS_ENABLE:                  equ $80
BUS_ON:                         equ %10000000
BUS_ROMCS_FROM_DIVMMC:          equ %01000000
BUS_NO_IO:                      equ %00100000
BUS_NO_MEMORY:                  equ %00010000

NR_BUS_CONTROL:                 equ $81
NR_PORT_DECODING_0:             equ $82
NR_PORT_DECODING_1:             equ $83
NR_PORT_DECODING_2:             equ $84
NR_PORT_DECODING_3:             equ $85
NR_BUS_DECODING_0:              equ $86
NR_BUS_DECODING_1:              equ $87
NR_BUS_DECODING_2:              equ $88
NR_BUS_DECODING_3:              equ $89
NR_BUS_PROPAGATE:               equ $8A

NR_ALT_ROM:                     equ $8C
ALT_ROM_ON:                     equ %10000000
ALT_ROM_WRITE:                  equ %01000000
ALT_ROM_LOCK_48K:               equ %00100000
ALT_ROM_LOCK_128K:              equ %00010000

NR_MAPPING_128K:                equ $8E
NR_MAPPING_MODE:                equ $8F

; ---- The Raspberry Pi and the ESP

NR_PI_GPIO_OUTPUT_0:            equ $90
NR_PI_GPIO_OUTPUT_1:            equ $91
NR_PI_GPIO_OUTPUT_2:            equ $92
NR_PI_GPIO_OUTPUT_3:            equ $93
NR_PI_GPIO_0:                   equ $98
NR_PI_GPIO_1:                   equ $99
NR_PI_GPIO_2:                   equ $9A
NR_PI_GPIO_3:                   equ $9B

NR_PI_PERIPHERALS:              equ $A0
PI_UART_ON:                     equ %00100000
PI_UART_TO_PI:                  equ %00010000
PI_I2C_ON:                      equ %00001000
PI_SPI_ON:                      equ %00000001

NR_PI_I2S:                      equ $A2
NR_ESP_GPIO_OUTPUT:             equ $A8
NR_ESP_GPIO:                    equ $A9

; ---- Extra keys and buttons; a set bit is held down

NR_EXTENDED_KEYS_0:             equ $B0
EXTKEY0_SEMICOLON:              equ %10000000
EXTKEY0_QUOTE:                  equ %01000000
EXTKEY0_COMMA:                  equ %00100000
EXTKEY0_FULL_STOP:              equ %00010000
EXTKEY0_UP:                     equ %00001000
EXTKEY0_DOWN:                   equ %00000100
EXTKEY0_LEFT:                   equ %00000010
EXTKEY0_RIGHT:                  equ %00000001

NR_EXTENDED_KEYS_1:             equ $B1
EXTKEY1_DELETE:                 equ %10000000
EXTKEY1_EDIT:                   equ %01000000
EXTKEY1_BREAK:                  equ %00100000
EXTKEY1_INV_VIDEO:              equ %00010000
EXTKEY1_TRUE_VIDEO:             equ %00001000
EXTKEY1_GRAPH:                  equ %00000100
EXTKEY1_CAPS_LOCK:              equ %00000010
EXTKEY1_EXTEND:                 equ %00000001

NR_MD_BUTTONS:                  equ $B2
MD_RIGHT_X:                     equ %10000000
MD_RIGHT_Z:                     equ %01000000
MD_RIGHT_Y:                     equ %00100000
MD_RIGHT_MODE:                  equ %00010000
MD_LEFT_X:                      equ %00001000
MD_LEFT_Z:                      equ %00000100
MD_LEFT_Y:                      equ %00000010
MD_LEFT_MODE:                   equ %00000001

; ---- DivMMC

NR_DIVMMC_ENTRY_POINTS_0:       equ $B8
NR_DIVMMC_ENTRY_VALID_0:        equ $B9
NR_DIVMMC_ENTRY_TIMING_0:       equ $BA
NR_DIVMMC_ENTRY_POINTS_1:       equ $BB

; ---- Interrupts

NR_INT_CONTROL:                 equ $C0
INT_VECTOR_MASK:                equ %11100000
INT_STACKLESS_NMI:              equ %00001000
INT_HARDWARE_IM2:               equ %00000001

NR_NMI_RETURN_LSB:              equ $C2
NR_NMI_RETURN_MSB:              equ $C3

; In each set of three, 0 takes the bits below, 1 a bit for each CTC channel, and 2 the UARTs'.
NR_INT_ENABLE_0:                equ $C4
NR_INT_ENABLE_1:                equ $C5
NR_INT_ENABLE_2:                equ $C6
NR_INT_STATUS_0:                equ $C8
NR_INT_STATUS_1:                equ $C9
NR_INT_STATUS_2:                equ $CA
NR_INT_BREAKS_DMA_0:            equ $CC
NR_INT_BREAKS_DMA_1:            equ $CD
NR_INT_BREAKS_DMA_2:            equ $CE
INT_LINE:                       equ %00000010
INT_ULA:                        equ %00000001

; ---- I/O traps, and the devices of an issue 4 board

NR_IO_TRAPS:                    equ $D8
NR_IO_TRAP_WRITE:               equ $D9
NR_IO_TRAP_CAUSE:               equ $DA
NR_XDEV_COMMAND:                equ $F0
NR_XADC_REGISTER:               equ $F8
NR_XADC_DATA_LSB:               equ $F9
NR_XADC_DATA_MSB:               equ $FA
