"""TDMS's calls. A name that ends in `_a` starts its call and returns a `Pending`."""

import sys

from .._connection import home
from .._pending import Pending
from .._records import field
from .._status import Error, check
from ._channel import Channel
from ._library import Library
from ._trace import trace_off, trace_on

__all__ = ["Channel", "Library", "Pending", "field", "signal", "trace_off", "trace_on"]

_FATAL = 4


def signal(error: Error) -> None:
    """TSS$SIGNAL: shows `error`. If it is fatal the program ends, with this as its reason."""
    is_fatal = error.status & 7 == _FATAL
    try:
        for call in ("cancel", "close") if is_fatal else ():
            home().send({"call": call}, dict).result()
        home().send({"call": "signal", "text": str(error)}, check).result()
    except Error:
        print(error, file=sys.stderr)
    if is_fatal:
        raise SystemExit(1)
