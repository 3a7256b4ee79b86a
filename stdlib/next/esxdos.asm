; NextZXOS's esxDOS calls. Make one with `rst ESX_RST` followed by `defb ESX_F_READ`, say, while the
; ROM is paged in. Pass addresses in IX (HL in a dot command). On failure, carry is set and A holds
; one of the ESX_ERROR_... codes.

ESX_RST:                        equ $08

ESX_DISK_FILEMAP:               equ $85
ESX_DISK_STRMSTART:             equ $86
ESX_DISK_STRMEND:               equ $87
ESX_M_DOSVERSION:               equ $88
ESX_M_GETSETDRV:                equ $89
ESX_M_TAPEIN:                   equ $8B
ESX_M_TAPEOUT:                  equ $8C
ESX_M_GETHANDLE:                equ $8D
ESX_M_GETDATE:                  equ $8E
ESX_M_EXECCMD:                  equ $8F
ESX_M_AUTOLOAD:                 equ $90
ESX_M_SETCAPS:                  equ $91
ESX_M_DRVAPI:                   equ $92
ESX_M_GETERR:                   equ $93
ESX_M_P3DOS:                    equ $94
ESX_M_ERRH:                     equ $95

ESX_F_OPEN:                     equ $9A        ; A = drive, IX = name, B = mode; gives the handle in A
ESX_F_CLOSE:                    equ $9B        ; A = handle
ESX_F_SYNC:                     equ $9C        ; A = handle
ESX_F_READ:                     equ $9D        ; A = handle, IX = address, BC = length; gives the length read in BC
ESX_F_WRITE:                    equ $9E        ; A = handle, IX = address, BC = length
ESX_F_SEEK:                     equ $9F        ; A = handle, BCDE = distance, IXL = ESX_SEEK_...
ESX_F_FGETPOS:                  equ $A0
ESX_F_FSTAT:                    equ $A1
ESX_F_FTRUNCATE:                equ $A2
ESX_F_OPENDIR:                  equ $A3
ESX_F_READDIR:                  equ $A4
ESX_F_TELLDIR:                  equ $A5
ESX_F_SEEKDIR:                  equ $A6
ESX_F_REWINDDIR:                equ $A7
ESX_F_GETCWD:                   equ $A8
ESX_F_CHDIR:                    equ $A9
ESX_F_MKDIR:                    equ $AA
ESX_F_RMDIR:                    equ $AB
ESX_F_STAT:                     equ $AC
ESX_F_UNLINK:                   equ $AD
ESX_F_TRUNCATE:                 equ $AE
ESX_F_CHMOD:                    equ $AF
ESX_F_RENAME:                   equ $B0
ESX_F_GETFREE:                  equ $B1

ESX_DRIVE_DEFAULT:              equ $2A        ; an asterisk
ESX_DRIVE_SYSTEM:               equ $24        ; a dollar sign

; A mode for ESX_F_OPEN is any of these three...
ESX_MODE_READ:                  equ $01
ESX_MODE_WRITE:                 equ $02
ESX_MODE_USE_HEADER:            equ $40
; ...and one of these four.
ESX_MODE_OPEN_EXISTING:         equ $00
ESX_MODE_CREATE_NEW:            equ $04
ESX_MODE_OPEN_OR_CREATE:        equ $08
ESX_MODE_CREATE_OR_EMPTY:       equ $0C

ESX_SEEK_SET:                   equ 0
ESX_SEEK_FORWARD:               equ 1
ESX_SEEK_BACK:                  equ 2

ESX_ERROR_UNKNOWN:              equ 0
ESX_ERROR_OK:                   equ 1
ESX_ERROR_NONSENSE:             equ 2
ESX_ERROR_STATEMENT_END:        equ 3
ESX_ERROR_WRONG_TYPE:           equ 4
ESX_ERROR_NO_SUCH_FILE:         equ 5
ESX_ERROR_IO:                   equ 6
ESX_ERROR_INVALID_NAME:         equ 7
ESX_ERROR_ACCESS_DENIED:        equ 8
ESX_ERROR_DRIVE_FULL:           equ 9
ESX_ERROR_INVALID_REQUEST:      equ 10
ESX_ERROR_NO_SUCH_DRIVE:        equ 11
ESX_ERROR_TOO_MANY_FILES:       equ 12
ESX_ERROR_BAD_HANDLE:           equ 13
ESX_ERROR_NO_SUCH_DEVICE:       equ 14
ESX_ERROR_POINTER_OVERFLOW:     equ 15
ESX_ERROR_IS_DIRECTORY:         equ 16
ESX_ERROR_NOT_DIRECTORY:        equ 17
ESX_ERROR_EXISTS:               equ 18
ESX_ERROR_INVALID_PATH:         equ 19
ESX_ERROR_MISSING_SYSTEM:       equ 20
ESX_ERROR_PATH_TOO_LONG:        equ 21
ESX_ERROR_NO_SUCH_COMMAND:      equ 22
ESX_ERROR_IN_USE:               equ 23
ESX_ERROR_READ_ONLY:            equ 24
ESX_ERROR_VERIFY_FAILED:        equ 25
ESX_ERROR_SYS_FILE_LOAD:        equ 26
ESX_ERROR_DIRECTORY_IN_USE:     equ 27
ESX_ERROR_MAPRAM_ACTIVE:        equ 28
ESX_ERROR_DRIVE_BUSY:           equ 29
ESX_ERROR_UNKNOWN_FILESYSTEM:   equ 30
ESX_ERROR_DEVICE_BUSY:          equ 31
