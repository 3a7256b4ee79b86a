; The tilemap: 40 or 80 columns by 32 rows of 8x8 tiles, which cover the border too.
;
; The map and the tiles each start on a multiple of 256, in bank 5 at $4000-$7FFF or in the first half of
; bank 7 at $C000-$DFFF. The routines that write cells expect that bank to be paged in there.
; The map wraps round as it scrolls, and so do the rows and columns given to these routines.

        include <next/nextreg.asm>

        .optional
; Shows the tilemap, whole and unscrolled.
;   In:      HL = the map, DE = the tiles
;            A = 0, or any of TILEMAP_80_COLUMNS, TILEMAP_NO_ATTRIBUTES, TILEMAP_OVER_ULA and the like
;   Out:     nothing
;   Changes: AF
tilemap_init:
        push af
        ld a, h
        and %10111111                   ; bit 7 chooses the bank, and bit 6 must be 0
        nextreg NR_TILEMAP_BASE, a
        ld a, d
        and %10111111
        nextreg NR_TILES_BASE, a
        nextreg NR_TILEMAP_ATTRIBUTE, 0
        nextreg NR_TILEMAP_SCROLL_X_MSB, 0
        nextreg NR_TILEMAP_SCROLL_X, 0
        nextreg NR_TILEMAP_SCROLL_Y, 0
        nextreg NR_CLIP_CONTROL, CLIP_RESTART_TILEMAP
        nextreg NR_CLIP_TILEMAP, 0
        nextreg NR_CLIP_TILEMAP, 159
        nextreg NR_CLIP_TILEMAP, 0
        nextreg NR_CLIP_TILEMAP, 255
        pop af
        or TILEMAP_ON
        nextreg NR_TILEMAP_CONTROL, a
        ret
        .endoptional

        .optional
; Puts a pixel of the map at the top left of the screen.
;   In:      HL = X, which may be past the map's width; A = Y
;   Out:     nothing
;   Changes: AF
tilemap_scroll:
        nextreg NR_TILEMAP_SCROLL_Y, a
        push bc
        push de
        push hl
        call tilemap_shape
        ld d, b
        ld e, 8
        mul d, e
        or a
tilemap_scroll_wrap:
        sbc hl, de
        jr nc, tilemap_scroll_wrap
        add hl, de
        ld a, h
        nextreg NR_TILEMAP_SCROLL_X_MSB, a
        ld a, l
        nextreg NR_TILEMAP_SCROLL_X, a
        pop hl
        pop de
        pop bc
        ret
        .endoptional

        .optional
; Finds a cell of the map.
;   In:      D = the row, E = the column
;   Out:     HL = its address
;   Changes: AF, HL
tilemap_cell:
        push bc
        call tilemap_shape
        call tilemap_locate
        pop bc
        ret
        .endoptional

        .optional
; Fills a column from a level that is kept by rows, going down and round to the row above the first.
;   In:      HL = the first of the level's 32 cells, BC = the bytes in one of the level's rows
;            D = the first row, E = the column
;   Out:     nothing
;   Changes: AF, HL
tilemap_copy_column:
        push de
        ld a, 32
tilemap_copy_column_next:
        push af
        push hl
        call tilemap_put
        pop hl
        add hl, bc
        inc d
        pop af
        dec a
        jr nz, tilemap_copy_column_next
        pop de
        ret
        .endoptional

        .optional
; Fills a row, going right and round to the column before the first.
;   In:      HL = 40 or 80 cells, D = the row, E = the first column
;   Out:     HL = just past the cells
;   Changes: AF, HL
tilemap_copy_row:
        push bc
        push de
        call tilemap_shape
        call tilemap_wrap_column
        ld e, a
tilemap_copy_row_next:
        call tilemap_put
        inc e
        djnz tilemap_copy_row_next
        pop de
        pop bc
        ret
        .endoptional

        .optional
; Copies the cell at HL to row D, column E, and leaves HL past it.
tilemap_put:
        push bc
        push de
        push hl
        call tilemap_shape
        call tilemap_locate
        ex de, hl
        pop hl
        ld b, 0
        ldir
        pop de
        pop bc
        ret
        .endoptional

        .optional
; Gives the number of columns in B, and the bytes in a cell in C.
tilemap_shape:
        ld a, NR_TILEMAP_CONTROL
        call nextreg_read
        ld bc, 40 * 256 + 2
        bit 6, a                        ; TILEMAP_80_COLUMNS
        jr z, tilemap_shape_cell
        ld b, 80
tilemap_shape_cell:
        and TILEMAP_NO_ATTRIBUTES
        ret z
        dec c
        ret
        .endoptional

        .optional
; Gives the address of row D, column E in HL, for the shape in BC.
tilemap_locate:
        push de
        call tilemap_wrap_column
        ld l, a
        ld h, 0
        ld a, d
        and 31
        ld d, a
        ld e, b
        mul d, e
        add hl, de
        bit 1, c
        jr z, tilemap_locate_base
        add hl, hl
tilemap_locate_base:
        ld a, NR_TILEMAP_BASE
        call nextreg_read
        or %01000000
        add a, h
        ld h, a
        pop de
        ret
        .endoptional

        .optional
; Gives E modulo B in A.
tilemap_wrap_column:
        ld a, e
tilemap_wrap_column_again:
        sub b
        jr nc, tilemap_wrap_column_again
        add a, b
        ret
        .endoptional
