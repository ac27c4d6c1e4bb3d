"""VMS condition values, and the exception that carries one."""

import enum
from typing import Any

Reply = dict[str, Any]


class Status(enum.IntEnum):
    """A condition value of TSS$, CLI$ or the system. It is true if it is good news."""

    NORMAL = 0x7F88009
    PRKCHECK = 0x7F88013
    PRKNOCHECK = 0x7F8801B
    NOIO = 0x7F88103
    NOOUTFILE = 0x7F8810B
    TRAOFF = 0x7F88113
    TRAON = 0x7F8811B
    BADFLAGS = 0x7F88124
    BUGCHECK = 0x7F8812C
    CANCEL = 0x7F88024
    CANINPROG = 0x7F88134
    CONVERR = 0x7F88034
    COPYOUTERR = 0x7F8813C
    DISFORERR = 0x7F880A4
    ERROPNDEV = 0x7F88144
    ERROPNRLB = 0x7F8814C
    ERROPNTRA = 0x7F88154
    HANGUP = 0x7F8815C
    ILLDEVCHAR = 0x7F8808C
    INSVIRMEM = 0x7F88164
    INVARG = 0x7F880E4
    INVCHN = 0x7F8816C
    INVDSC = 0x7F88174
    INVKEYID = 0x7F880DC
    INVRLBID = 0x7F8817C
    INVTXTLEN = 0x7F880B4
    IOINPROG = 0x7F8802C
    MULTFORM = 0x7F880AC
    NONPRICHA = 0x7F880BC
    REQMAJVERMIS = 0x7F8819C
    REQMINVERMIS = 0x7F881A4
    REQNOTFOU = 0x7F880EC
    RLBINUSE = 0x7F88184
    RLBOBS = 0x7F8818C
    SYNASTLVL = 0x7F88194
    PRESENT = 0x3FD19
    DEFAULTED = 0x3FD21
    LOCPRES = 0x3FD31
    ABSENT = 0x381F0
    NEGATED = 0x381F8
    LOCNEG = 0x38230
    COMMA = 0x3FD39
    CONCAT = 0x3FD29
    NOCOMD = 0x380B0
    ABVERB = 0x38008
    IVVERB = 0x38090
    IVQUAL = 0x38240
    IVKEYW = 0x38060
    CONFLICT = 0x38258
    INSFPRM = 0x38048
    MAXPARM = 0x38098
    VALREQ = 0x38150
    ENTNF = 0x38932
    INVROUT = 0x38912
    INVTAB = 0x38922
    EOF = 0x1827A
    ILLEFC = 0xEC
    MSGNOTFND = 0x621
    LAST = 1
    """SS$_NORMAL: no more values follow."""

    def __bool__(self) -> bool:
        return self & 1 == 1


class Error(Exception):
    """Why a call failed. As a string it is a message: `%TSS-F-REQNOTFOU, there is no …`."""

    def __init__(self, status: int, words: str) -> None:
        known = next((known for known in Status if known == status), None)
        name = f"{status:08X}" if known is None else known.name
        facility = "TSS" if status >> 16 == Status.NORMAL >> 16 else "SYSTEM"
        prefix = f"%{facility}-{'WSEIF???'[status & 7]}-{name}, "
        super().__init__(words if words.startswith("%") else prefix + words)
        self.status: int = status if known is None else known
        """Its condition value, which is a `Status` if there is one for it."""


def value_of(reply: Reply) -> int:
    return int(reply.get("value", Status.__members__.get(reply["status"], Status.INVARG)))


def check(reply: Reply) -> Reply:
    if "error" in reply:
        raise Error(value_of(reply), reply["error"])
    return reply
