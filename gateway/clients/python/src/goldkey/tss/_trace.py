"""The trace: each call, what its request does, and how it ends. It never holds what was typed."""

import contextlib
import os
import sys
import threading

from .._pending import may_wait
from .._status import Error, Status
from ._files import logical

NAME = "TSS$TRACE_OUTPUT"

_lock = threading.RLock()
_output: int | None = None
_has_begun = False


def _open() -> None:
    global _output
    path = logical(NAME) or logical("DBG$OUTPUT")
    if path and not os.path.splitext(path)[1] and not os.path.exists(path):
        path += ".log"
    try:
        _output = (
            os.open(path, os.O_WRONLY | os.O_APPEND | os.O_CREAT, 0o666) if path else os.dup(2)
        )
    except OSError as error:
        raise Error(Status.ERROPNTRA, f"cannot open {path}: {error.strerror}") from error
    note("trace on")


def is_on() -> bool:
    """Naming the file turns the trace on (4.13)."""
    global _has_begun
    with _lock:
        is_first, _has_begun = not _has_begun, True
        if is_first and logical(NAME):
            try:
                _open()
            except Error as error:
                print(error, file=sys.stderr)
        return _output is not None


def note(line: str) -> None:
    """In one write, since every session's program may share the file."""
    with _lock, contextlib.suppress(OSError):
        if is_on() and _output is not None:
            os.write(_output, f"[{os.getpid()}] {line}\n".encode(errors="replace"))


def ended(what: str, status: int) -> None:
    note(f"{what}: {str(Error(status, '')).rstrip(', ')}")


def trace_on() -> Status:
    """TSS$TRACE_ON. The status is TRAON if it was on already."""
    may_wait()
    with _lock:
        if is_on():
            return Status.TRAON
        _open()
        return Status.NORMAL


def trace_off() -> Status:
    """TSS$TRACE_OFF. The status is TRAOFF if it was off already."""
    global _output
    may_wait()
    with _lock:
        note("trace off")
        if _output is None:
            return Status.TRAOFF
        os.close(_output)
        _output = None
        return Status.NORMAL
