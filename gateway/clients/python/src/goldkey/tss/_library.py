"""Request libraries."""

import os

from .._connection import home
from .._pending import may_wait
from .._status import Error, Status, check, value_of
from . import _trace
from ._files import translate


class Library:
    """TSS$OPEN_RLB. `spec` names a built `.RLB` file, or a library of the application.

    It serves every channel.
    """

    def __init__(self, spec: "str | os.PathLike[str]") -> None:
        may_wait()
        self._spec = translate(spec)
        reply = home().send({"call": "open_library", "library": self._spec}, dict).result()
        _trace.ended(f'TSS$OPEN_RLB "{self._spec}"', value_of(reply))
        check(reply)
        self._is_closed = False
        self._users: set[object] = set()

    def close(self) -> None:
        """TSS$CLOSE_RLB."""
        may_wait()
        self._check_open()
        if self._users:
            raise Error(Status.RLBINUSE, "a request from the library is in progress")
        self._is_closed = True
        _trace.ended(f'TSS$CLOSE_RLB "{self._spec}"', Status.NORMAL)

    def _check_open(self) -> None:
        if self._is_closed:
            raise Error(Status.INVRLBID, "the request library has been closed")
