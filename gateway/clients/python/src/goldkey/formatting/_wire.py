"""Makes a call, having first taken the terminal."""

import atexit
import contextlib
import decimal
import math
import os
import threading
from typing import Any

from .. import _status as vms
from .._connection import home
from .._pending import may_wait
from .._status import Reply
from ..tss import Channel
from ._status import Error, Status, VariableStatus

ON_THE_WAY: dict[int, Status] = {
    vms.Status.HANGUP: Status.TERMINAL_DISCONNECTED,
    vms.Status.INVARG: Status.BAD_DATA_VALUE,
    vms.Status.IOINPROG: Status.INVALID_STATE,
    vms.Status.SYNASTLVL: Status.INVALID_STATE,
}

_taking = threading.Lock()
_terminal: list[Channel | None] = []
"""Empty until the first call. Without a terminal, forms can still be made and written out."""


def call(name: str, /, **members: Any) -> Reply:
    try:
        may_wait()
        if not name.startswith("convert_") and name != "set_line_mode":
            _take_terminal()
        reply = home().send({"call": name, **members}, _check).result()
        if name == "set_line_mode":
            _give_terminal_back()
    except vms.Error as error:
        status = ON_THE_WAY.get(error.status, Status.SYSTEM_ERROR)
        raise Error(status, str(error).split(", ", 1)[-1]) from error
    return {key: _with_floats(value) for key, value in reply.items()}


def variable_status(reply: Reply) -> VariableStatus:
    return VariableStatus(reply["variable_code"])


def status_of_real(value: object) -> VariableStatus:
    """JSON cannot carry a real that is not finite."""
    if not isinstance(value, float) or math.isfinite(value):
        return VariableStatus.NO_ERROR
    return VariableStatus.INDEFINITE if math.isnan(value) else VariableStatus.INFINITE


def _check(reply: Reply) -> Reply:
    if "error" in reply and "code" in reply:
        raise Error(reply["code"], reply["error"])
    return vms.check(reply)


def _take_terminal() -> None:
    with _taking:
        if not _terminal:
            _terminal.append(None)
            with contextlib.suppress(vms.Error):
                _terminal[0] = Channel.open()
                atexit.register(_restore, os.getpid())


def _give_terminal_back() -> None:
    with _taking:
        atexit.unregister(_restore)
        if _terminal and (channel := _terminal.pop()):
            channel.close()


def _restore(process: int) -> None:
    # A child of fork has no thread to read the reply.
    if process == os.getpid():
        with contextlib.suppress(Error):
            call("set_line_mode")


def _with_floats(value: Any) -> Any:
    """A form's reals are binary, where a record's are decimal."""
    if isinstance(value, dict):
        return {key: _with_floats(member) for key, member in value.items()}
    if isinstance(value, list):
        return [_with_floats(element) for element in value]
    return float(value) if isinstance(value, decimal.Decimal) else value
