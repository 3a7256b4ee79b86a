; BASIC's system variables, by their names in the manual, with each one's size in bytes.
; They mean something only while bank 5 is left as BASIC had it.

SYS_IY:         equ $5C3A      ; what the ROM and its interrupt routine expect in IY

; ---- NextZXOS

SYS_BANKM:      equ $5B5C      ; 1: the last value sent to port $7FFD
SYS_RAMRST:     equ $5B5D      ; 1: an RST 8 instruction
SYS_RAMERR:     equ $5B5E      ; 1: the error number after it
SYS_FLAGS3:     equ $5B66      ; 1
SYS_BANK678:    equ $5B67      ; 1: the last value sent to port $1FFD
SYS_FLAGN:      equ $5B68      ; 1
SYS_MAXBNK:     equ $5B69      ; 1: the highest 16K bank
SYS_OLDSP:      equ $5B6A      ; 2
SYS_LODDRV:     equ $5B79      ; 1: the drive for LOAD
SYS_SAVDRV:     equ $5B7A      ; 1: the drive for SAVE

; ---- 48K BASIC

SYS_KSTATE:     equ $5C00      ; 8: the keyboard scan's state
SYS_LAST_K:     equ $5C08      ; 1: the last key pressed
SYS_REPDEL:     equ $5C09      ; 1: frames before a key repeats
SYS_REPPER:     equ $5C0A      ; 1: frames between repeats
SYS_DEFADD:     equ $5C0B      ; 2
SYS_K_DATA:     equ $5C0D      ; 1
SYS_TVDATA:     equ $5C0E      ; 2
SYS_STRMS:      equ $5C10      ; 38: the channel of each stream
SYS_CHARS:      equ $5C36      ; 2: the font's address less 256
SYS_RASP:       equ $5C38      ; 1
SYS_PIP:        equ $5C39      ; 1
SYS_ERR_NR:     equ $5C3A      ; 1: the report code less 1
SYS_FLAGS:      equ $5C3B      ; 1: bit 5 is set by a new key
SYS_TV_FLAG:    equ $5C3C      ; 1
SYS_ERR_SP:     equ $5C3D      ; 2: the stack pointer after an error
SYS_LIST_SP:    equ $5C3F      ; 2
SYS_MODE:       equ $5C41      ; 1
SYS_NEWPPC:     equ $5C42      ; 2
SYS_NSPPC:      equ $5C44      ; 1
SYS_PPC:        equ $5C45      ; 2: the line being run
SYS_SUBPPC:     equ $5C47      ; 1: the statement being run
SYS_BORDCR:     equ $5C48      ; 1: the border colour times 8
SYS_E_PPC:      equ $5C49      ; 2
SYS_VARS:       equ $5C4B      ; 2: the start of the variables
SYS_DEST:       equ $5C4D      ; 2
SYS_CHANS:      equ $5C4F      ; 2
SYS_CURCHL:     equ $5C51      ; 2
SYS_PROG:       equ $5C53      ; 2: the start of the program
SYS_NXTLIN:     equ $5C55      ; 2
SYS_DATADD:     equ $5C57      ; 2
SYS_E_LINE:     equ $5C59      ; 2
SYS_K_CUR:      equ $5C5B      ; 2
SYS_CH_ADD:     equ $5C5D      ; 2: the next character to interpret
SYS_X_PTR:      equ $5C5F      ; 2
SYS_WORKSP:     equ $5C61      ; 2
SYS_STKBOT:     equ $5C63      ; 2
SYS_STKEND:     equ $5C65      ; 2: the start of spare memory
SYS_BREG:       equ $5C67      ; 1
SYS_MEM:        equ $5C68      ; 2
SYS_FLAGS2:     equ $5C6A      ; 1: bit 3 is caps lock
SYS_DF_SZ:      equ $5C6B      ; 1: the lines in the lower screen
SYS_S_TOP:      equ $5C6C      ; 2
SYS_OLDPPC:     equ $5C6E      ; 2
SYS_OSPCC:      equ $5C70      ; 1
SYS_FLAGX:      equ $5C71      ; 1
SYS_STRLEN:     equ $5C72      ; 2
SYS_T_ADDR:     equ $5C74      ; 2
SYS_SEED:       equ $5C76      ; 2: the seed of RND
SYS_FRAMES:     equ $5C78      ; 3: counts interrupts
SYS_UDG:        equ $5C7B      ; 2: the first user-defined graphic
SYS_COORDS:     equ $5C7D      ; 2: the last point plotted
SYS_GMODE:      equ $5C7F      ; 1: NextZXOS's layer and mode
SYS_PR_CC:      equ $5C80      ; 1
SYS_STIMEOUT:   equ $5C81      ; 1: NextZXOS's screen saver
SYS_ECHO_E:     equ $5C82      ; 2
SYS_DF_CC:      equ $5C84      ; 2: the print position's address
SYS_DF_CCL:     equ $5C86      ; 2
SYS_S_POSN:     equ $5C88      ; 2: the print position's column and line
SYS_SPOSNL:     equ $5C8A      ; 2
SYS_SCR_CT:     equ $5C8C      ; 1: lines until the scroll prompt
SYS_ATTR_P:     equ $5C8D      ; 1: the permanent colours
SYS_MASK_P:     equ $5C8E      ; 1
SYS_ATTR_T:     equ $5C8F      ; 1: the temporary colours
SYS_MASK_T:     equ $5C90      ; 1
SYS_P_FLAG:     equ $5C91      ; 1
SYS_MEMBOT:     equ $5C92      ; 30: the calculator's memory
SYS_NMIADD:     equ $5CB0      ; 2
SYS_RAMTOP:     equ $5CB2      ; 2: BASIC's last byte
SYS_P_RAMT:     equ $5CB4      ; 2: the last byte of RAM
