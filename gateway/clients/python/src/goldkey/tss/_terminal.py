"""What the channels to one terminal share: its connection, its open call and its keys."""

import threading
from collections.abc import Callable
from typing import TypeVar

from .. import _transport
from .._connection import Connection, home
from .._pending import Pending, enqueue
from .._status import Error, Reply, Status, check, value_of
from . import _trace
from ._files import translate
from ._library import Library

T = TypeVar("T")

OWN_NAMES = ("", "TT", "SYS$INPUT", "SYS$OUTPUT", "SYS$COMMAND", "/DEV/TTY")


class Terminal:
    def __init__(self, connection: Connection, device: str | None) -> None:
        self.connection = connection
        self.device = device
        self.lock = threading.RLock()
        self.channels = 0
        self.keys: dict[int, Callable[[int], object]] = {}
        self.asking: threading.Event | None = None
        """Set when the call that waits for the operator has ended."""
        self.cancelling: threading.Event | None = None
        self._libraries: set[Library] = set()
        connection.listener = self._hear

    def _hear(self, event: Reply) -> None:
        if event.get("event") == "key" and (routine := self.keys.get(event["code"])):
            enqueue(lambda: routine(event["code"]))

    def check_not_cancelling(self) -> None:
        if self.asking and self.asking is self.cancelling:
            raise Error(Status.CANINPROG, "a cancelled call has not yet ended")

    def check_idle(self) -> None:
        self.check_not_cancelling()
        if self.asking:
            raise Error(Status.IOINPROG, "another call is in progress on this terminal")

    def start(
        self,
        what: str,
        call: Reply,
        finish: Callable[[Reply], T],
        first: Callable[[], None] = lambda: None,
    ) -> Pending[T]:
        """Starts a call, and traces it as `what`. `first` is called however it ends."""
        what = f"{what} on {self.device or 'SYS$INPUT'}"
        _trace.note(what)

        def traced(reply: Reply) -> T:
            first()
            for step in reply.get("trace", ()):
                _trace.note(f"    {step}")
            _trace.ended(what, value_of(reply))
            return finish(reply)

        try:
            return self.connection.send(call, traced)
        except Error:
            first()
            raise

    def ask(
        self, what: str, call: Reply, finish: Callable[[Reply], T], library: Library | None = None
    ) -> Pending[T]:
        """As `start`, for a call that waits for the operator."""
        with self.lock:
            self.check_idle()
            ended = self.asking = threading.Event()
        if library:
            library._users.add(ended)
            # It was opened over the home connection only.
            if self.device and library not in self._libraries:
                self._libraries.add(library)
                self.connection.send({"call": "open_library", "library": library._spec}, dict)

        def settle() -> None:
            if library:
                library._users.discard(ended)
            self.asking = None
            ended.set()

        return self.start(what, call, lambda reply: finish(check(reply)), settle)


_own: Terminal | None = None
_opening = threading.Lock()


def named(device: str) -> Terminal:
    global _own
    device = translate(device)
    if device.rstrip(":").upper() not in OWN_NAMES:
        return Terminal(Connection(_transport.attach(device)), device)
    with _opening:
        _own = _own or Terminal(home(), None)
        return _own
