; The forty keys, as <next/keyboard.asm> numbers them: 8 * half-row + bit.
; To read a half-row yourself, `ld a, KEYS_...` and `in a, ($FE)`: a held key's bit is 0.

KEYS_SHIFT_TO_V:    equ %11111110
KEY_CAPS_SHIFT:     equ 0
KEY_Z:              equ 1
KEY_X:              equ 2
KEY_C:              equ 3
KEY_V:              equ 4

KEYS_A_TO_G:        equ %11111101
KEY_A:              equ 8
KEY_S:              equ 9
KEY_D:              equ 10
KEY_F:              equ 11
KEY_G:              equ 12

KEYS_Q_TO_T:        equ %11111011
KEY_Q:              equ 16
KEY_W:              equ 17
KEY_E:              equ 18
KEY_R:              equ 19
KEY_T:              equ 20

KEYS_1_TO_5:        equ %11110111
KEY_1:              equ 24
KEY_2:              equ 25
KEY_3:              equ 26
KEY_4:              equ 27
KEY_5:              equ 28

KEYS_0_TO_6:        equ %11101111
KEY_0:              equ 32
KEY_9:              equ 33
KEY_8:              equ 34
KEY_7:              equ 35
KEY_6:              equ 36

KEYS_P_TO_Y:        equ %11011111
KEY_P:              equ 40
KEY_O:              equ 41
KEY_I:              equ 42
KEY_U:              equ 43
KEY_Y:              equ 44

KEYS_ENTER_TO_H:    equ %10111111
KEY_ENTER:          equ 48
KEY_L:              equ 49
KEY_K:              equ 50
KEY_J:              equ 51
KEY_H:              equ 52

KEYS_SPACE_TO_B:    equ %01111111
KEY_SPACE:          equ 56
KEY_SYMBOL_SHIFT:   equ 57
KEY_M:              equ 58
KEY_N:              equ 59
KEY_B:              equ 60

KEYS_ALL:           equ %00000000
KEY_NONE:           equ 255
