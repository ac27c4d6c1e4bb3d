"""A channel, and the calls that are made on one."""

import atexit
import contextlib
import os
import threading
from collections.abc import Callable
from typing import Any

from .. import _records
from .._pending import Pending, done, may_wait
from .._status import Error, Reply, Status, check, value_of
from . import _files, _trace
from ._library import Library
from ._terminal import Terminal, named

KeyRoutine = Callable[[int], object] | threading.Event

_open: dict["Channel", int] = {}
"""With the process that opened each, since a forked child must leave them alone."""


class Channel:
    """An open terminal, from `Channel.open`. Leaving a `with` block, or the program, closes it."""

    def __init__(self, terminal: Terminal) -> None:
        self._own = terminal
        with terminal.lock:
            terminal.channels += 1
        _open[self] = os.getpid()

    @staticmethod
    def open(device: str = "") -> "Channel":
        """TSS$OPEN. `device` is a terminal's path or a logical name; by default, the program's."""
        may_wait()
        return Channel.open_a(device).result()

    @staticmethod
    def open_a(device: str = "") -> "Pending[Channel]":
        """TSS$OPEN_A."""
        terminal = named(device)

        def finish(reply: Reply) -> Channel:
            if "error" in reply and terminal.device:
                terminal.connection.end()
            check(reply)
            return Channel(terminal)

        return terminal.start("TSS$OPEN", {"call": "open"}, finish)

    @property
    def session(self) -> dict[str, Any]:
        """Who is at the terminal: the protocol's `start` event."""
        return self._own.connection.start or {}

    def close(self, clear_screen: bool = False) -> None:
        """TSS$CLOSE."""
        may_wait()
        self.close_a(clear_screen).result()

    def close_a(self, clear_screen: bool = False) -> Pending[None]:
        """TSS$CLOSE_A."""
        with self._own.lock:
            terminal = self._terminal()
            terminal.check_idle()
            del _open[self]
            terminal.channels -= 1
            if terminal.channels:
                return done(None)
            terminal.keys.clear()

        def finish(reply: Reply) -> None:
            # A terminal that has gone is as closed as it can be.
            if reply["status"] != "HANGUP":
                check(reply)

        closing = terminal.start(
            "TSS$CLOSE", {"call": "close", "clear": bool(clear_screen)}, finish
        )
        if terminal.device:
            terminal.connection.end()
        return closing

    def request(self, library: Library, name: str, *records: object, format: str = "") -> Status:
        """TSS$REQUEST. The status is NORMAL, PRKCHECK or PRKNOCHECK.

        The records are in the order of RECORD IS, and are changed in place. Each is an exported
        class's instance, a dict, or a bytearray whose numbers are as `format` says.
        """
        may_wait()
        return self.request_a(library, name, *records, format=format).result()

    def request_a(
        self, library: Library, name: str, *records: object, format: str = ""
    ) -> Pending[Status]:
        """TSS$REQUEST_A."""
        terminal = self._terminal()
        library._check_open()
        if not all(map(_records.is_record, records)):
            raise Error(Status.INVARG, "a record is a data class's instance, a dict or a bytearray")

        def finish(reply: Reply) -> Status:
            for record, filled in zip(records, reply["records"], strict=True):
                _records.store(record, filled)
            return Status(value_of(reply))

        call: Reply = {"call": "request", "library": library._spec, "request": name}
        call.update(records=records, format=format, trace=_trace.is_on())
        return terminal.ask(f'TSS$REQUEST "{name}"', call, finish, library)

    def read_message(self, prompt: str = "") -> str:
        """TSS$READ_MSG_LINE."""
        may_wait()
        return self.read_message_a(prompt).result()

    def read_message_a(self, prompt: str = "") -> Pending[str]:
        """TSS$READ_MSG_LINE_A."""
        call = {"call": "read_message", "prompt": prompt}
        return self._terminal().ask("TSS$READ_MSG_LINE", call, lambda reply: str(reply["text"]))

    def write_message(self, text: str) -> None:
        """TSS$WRITE_MSG_LINE."""
        may_wait()
        self.write_message_a(text).result()

    def write_message_a(self, text: str) -> Pending[None]:
        """TSS$WRITE_MSG_LINE_A."""
        self._terminal().check_not_cancelling()
        return self._tell("TSS$WRITE_MSG_LINE", call="write_message", text=text)

    def broadcast(self, text: str, bell: bool = False) -> None:
        """TSS$WRITE_BRKTHRU."""
        may_wait()
        self.broadcast_a(text, bell).result()

    def broadcast_a(self, text: str, bell: bool = False) -> Pending[None]:
        """TSS$WRITE_BRKTHRU_A."""
        return self._tell("TSS$WRITE_BRKTHRU", call="broadcast", text=text, bell=bool(bell))

    def declare_key(self, code: int, routine: KeyRoutine) -> None:
        """TSS$DECL_AFK. The control key sets an event, or calls a routine with its code."""
        may_wait()
        self.declare_key_a(code, routine).result()

    def declare_key_a(self, code: int, routine: KeyRoutine) -> Pending[None]:
        """TSS$DECL_AFK_A."""
        if not isinstance(code, int):
            raise Error(Status.INVKEYID, "a function key is 0 to 31, but not 17 or 19")
        self._terminal().keys[code] = lambda code: (
            routine.set() if isinstance(routine, threading.Event) else routine(code)
        )
        return self._tell("TSS$DECL_AFK", call="declare_key", key=code)

    def undeclare_key(self, code: int) -> None:
        """TSS$UNDECL_AFK."""
        may_wait()
        self.undeclare_key_a(code).result()

    def undeclare_key_a(self, code: int) -> Pending[None]:
        """TSS$UNDECL_AFK_A."""
        self._terminal().keys.pop(code, None)
        return self._tell("TSS$UNDECL_AFK", call="undeclare_key", key=code)

    def copy_screen(self, file: "str | os.PathLike[str]" = "", append: bool = False) -> Status:
        """TSS$COPY_SCREEN, to `file` or else to TSS$HARDCOPY. With neither, it is NOOUTFILE."""
        may_wait()
        return self.copy_screen_a(file, append).result()

    def copy_screen_a(
        self, file: "str | os.PathLike[str]" = "", append: bool = False
    ) -> Pending[Status]:
        """TSS$COPY_SCREEN_A."""
        terminal = self._terminal()
        terminal.check_idle()
        path = _files.translate(file) or _files.logical("TSS$HARDCOPY")
        if not path:
            return done(Status.NOOUTFILE)

        def finish(reply: Reply) -> Status:
            try:
                _files.write_copy(path, "\n".join(check(reply)["lines"]), append)
            except OSError as error:
                raise Error(Status.COPYOUTERR, f"cannot write {path}: {error.strerror}") from error
            return Status.NORMAL

        return terminal.start("TSS$COPY_SCREEN", {"call": "copy_screen"}, finish)

    def cancel(self) -> Status:
        """TSS$CANCEL, from any thread or routine. If no call was waiting, the status is NOIO."""
        terminal = self._terminal()
        with terminal.lock:
            terminal.check_not_cancelling()
            ended = terminal.cancelling = terminal.asking
        if ended and terminal.start("TSS$CANCEL", {"call": "cancel"}, check).result()["cancelled"]:
            ended.wait()
            return Status.NORMAL
        terminal.cancelling = None
        return Status.NOIO

    def __enter__(self) -> "Channel":
        return self

    def __exit__(self, *_: object) -> None:
        with contextlib.suppress(Error):
            if self._own.channels == 1:
                self.cancel()
        with contextlib.suppress(Error):
            self.close_a().result()

    def _terminal(self) -> Terminal:
        if self not in _open:
            raise Error(Status.INVCHN, "the channel has been closed")
        return self._own

    def _tell(self, what: str, **call: object) -> Pending[None]:
        def finish(reply: Reply) -> None:
            check(reply)

        return self._terminal().start(what, call, finish)


@atexit.register
def _run_down() -> None:
    for channel, opener in list(_open.items()):
        if opener == os.getpid():
            channel.__exit__()
