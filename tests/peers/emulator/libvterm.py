"""Feeds each line's stream to a new libvterm, and prints its cursor and cells as a line of JSON.

unterm is not enough for this: it leaves out erased cells and the cursor.
"""

import ctypes as c
import json
import sys
from pathlib import Path

BOLD, UNDERLINE, BLINK, REVERSE = 0x01, 0x06, 0x10, 0x20
INDEXED, DEFAULT = 0x01, 0x06
RIGHT_HALF = 0xFFFFFFFF


class Position(c.Structure):
    _fields_ = [("row", c.c_int), ("column", c.c_int)]


class Cell(c.Structure):
    _fields_ = [
        ("chars", c.c_uint32 * 6),
        ("width", c.c_char),
        ("attributes", c.c_uint),
        ("foreground", c.c_uint8 * 4),
        ("background", c.c_uint8 * 4),
    ]


def colour(value):
    kind, red, green, blue = value
    if kind & DEFAULT:
        return "Default"
    return f"Indexed({red})" if kind & INDEXED else f"Rgb({red}, {green}, {blue})"


def describe(cell):
    code, background = cell.chars[0], colour(cell.background)
    if code == RIGHT_HALF:
        return ""
    if code == 0:
        # libvterm gives an erased cell the pen's attributes, where DEC's terminals give it none.
        return f"  0000 Default {background}"
    video = "".join(
        str(int(cell.attributes & bit != 0)) for bit in (BOLD, UNDERLINE, BLINK, REVERSE)
    )
    return f"{chr(code)} {video} {colour(cell.foreground)} {background}"


lib = c.CDLL("libvterm.so.0")
for function in (lib.vterm_new, lib.vterm_obtain_screen, lib.vterm_obtain_state):
    function.restype = c.c_void_p
rows, columns = map(int, sys.argv[2:])
for line in Path(sys.argv[1]).read_bytes().splitlines():
    stream = json.loads(line).encode()
    terminal = c.c_void_p(lib.vterm_new(rows, columns))
    lib.vterm_set_utf8(terminal, 1)
    screen = c.c_void_p(lib.vterm_obtain_screen(terminal))
    lib.vterm_screen_enable_altscreen(screen, 1)
    lib.vterm_screen_reset(screen, 1)
    lib.vterm_input_write(terminal, stream, c.c_size_t(len(stream)))
    cursor, cell, cells = Position(), Cell(), []
    lib.vterm_state_get_cursorpos(c.c_void_p(lib.vterm_obtain_state(terminal)), c.byref(cursor))
    for at in range(rows * columns):
        lib.vterm_screen_get_cell(screen, Position(*divmod(at, columns)), c.byref(cell))
        cells.append(describe(cell))
    print(json.dumps([cursor.row, cursor.column, cells]))
    lib.vterm_free(terminal)
