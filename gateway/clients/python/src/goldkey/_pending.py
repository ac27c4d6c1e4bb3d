"""A call that has been started, and the thread on which completion routines run."""

import queue
import threading
import traceback
from collections.abc import Callable, Generator
from concurrent.futures import Future
from typing import Any, TypeVar

from ._status import Error, Status

T = TypeVar("T")

_routines: "queue.SimpleQueue[Callable[[], object]]" = queue.SimpleQueue()
_starting = threading.Lock()


def _run() -> None:
    while True:
        try:
            _routines.get()()
        except BaseException:
            traceback.print_exc()


_thread = threading.Thread(target=_run, name="goldkey routines", daemon=True)


def enqueue(routine: Callable[[], object]) -> None:
    """Routines run one at a time, in order, as ASTs do."""
    with _starting:
        if _thread.ident is None:
            _thread.start()
    _routines.put(routine)


def may_wait() -> None:
    if threading.current_thread() is _thread:
        raise Error(Status.SYNASTLVL, "a completion routine cannot wait for a call")


class Pending(Future[T]):
    """An asynchronous call's event flag and status block in one: a `Future` that can be awaited.

    Its callbacks are completion routines. They run on one thread, on which every synchronous call
    but `cancel` raises SYNASTLVL.
    """

    def __init__(self) -> None:
        super().__init__()
        self.set_running_or_notify_cancel()

    def add_done_callback(self, fn: Callable[[Future[T]], object]) -> None:
        super().add_done_callback(lambda done: enqueue(lambda: fn(done)))

    def __await__(self) -> Generator[Any, None, T]:
        import asyncio

        return asyncio.wrap_future(self).__await__()


def done(result: T) -> Pending[T]:
    pending: Pending[T] = Pending()
    pending.set_result(result)
    return pending
