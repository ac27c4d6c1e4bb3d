"""The program protocol: JSON lines, with each reply matched to its call."""

import contextlib
import decimal
import itertools
import json
import threading
from collections.abc import Callable
from typing import Any, TypeVar

from . import _transport
from ._pending import Pending, may_wait
from ._records import to_json
from ._status import Error, Reply, Status, check

T = TypeVar("T")

LONGEST_CALL = 4 << 20


class Connection:
    def __init__(self, pipes: _transport.Pipes) -> None:
        self.start: Reply | None = None
        self.listener: Callable[[Reply], None] = lambda event: None
        self._pipes = pipes
        self._ids = itertools.count(1)
        self._waiting: dict[int, Callable[[Reply], None]] = {}
        self._has_ended = False
        self._writing = threading.Lock()
        threading.Thread(target=self._read, name="goldkey replies", daemon=True).start()

    def send(self, call: Reply, finish: Callable[[Reply], T]) -> Pending[T]:
        """`finish` gets the reply on the reading thread, so it must not wait for another."""
        number = next(self._ids)
        # The gateway could not tell whose these were, so their replies would never be matched.
        try:
            whole = {**call, "id": number}
            line = json.dumps(whole, default=to_json, ensure_ascii=False, allow_nan=False).encode()
        except (TypeError, ValueError) as error:
            raise Error(Status.INVARG, str(error)) from error
        if len(line) > LONGEST_CALL:
            raise Error(Status.INVARG, "a call may have at most 4 MiB")
        pending: Pending[T] = Pending()

        def complete(reply: Reply) -> None:
            try:
                pending.set_result(finish(reply))
            except Exception as error:
                pending.set_exception(error)

        self._waiting[number] = complete
        try:
            with self._writing:
                # The first newline ends whatever else the program may have printed.
                self._pipes.calls.write(b"\n" + line + b"\n")
                self._pipes.calls.flush()
        except (OSError, ValueError):
            self._answer(number, self._hang_up())
        if self._has_ended:
            self._answer(number, self._hang_up())
        return pending

    def end(self) -> None:
        """Its helper then ends."""
        with self._writing, contextlib.suppress(OSError):
            self._pipes.calls.close()

    def _hang_up(self) -> Reply:
        if self._pipes.helper and self.start is None:
            return {"status": "ERROPNDEV", "error": "goldkey could not start"}
        return {"status": "HANGUP", "error": "the terminal has gone"}

    def _answer(self, number: int, reply: Reply) -> None:
        if complete := self._waiting.pop(number, None):
            complete(reply)

    def _read(self) -> None:
        with self._pipes.replies as replies, contextlib.suppress(OSError, ValueError):
            for line in replies:
                message = json.loads(line, parse_float=decimal.Decimal)
                if isinstance(message.get("id"), int):
                    self._answer(message["id"], message)
                elif message.get("event") == "start":
                    self.start = message
                else:
                    self.listener(message)
        self._has_ended = True
        for number in list(self._waiting):
            self._answer(number, self._hang_up())
        self.end()
        if self._pipes.helper:
            self._pipes.helper.wait()


_home: Connection | None = None
_connecting = threading.Lock()


def home() -> Connection:
    """To the session that the gateway started this program for, or else to standard input."""
    global _home
    with _connecting:
        _home = _home or Connection(_transport.inherited() or _transport.attach(None))
        return _home


def call(name: str, /, **members: Any) -> Reply:
    """Makes any call of the program protocol, and gives its reply. A failure raises `Error`."""
    may_wait()
    return home().send({"call": name, **members}, check).result()
