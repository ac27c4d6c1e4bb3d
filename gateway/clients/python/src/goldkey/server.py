"""A procedure server: a program whose functions ACMS tasks call."""

import os
import traceback
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Literal

from . import _connection
from ._status import Error, Reply, Status

__all__ = ["Begin", "Store", "Submitter", "Vote", "serve", "submitter"]

Vote = Literal["prepared", "read_only", "unprepared"]
_Procedure = Callable[..., int | str | None]


@dataclass(frozen=True, kw_only=True)
class Begin:
    """The start of a transaction or a recovery unit."""

    transaction: str
    """Its name: at most 63 letters, digits and hyphens."""
    recovery: str | None = None
    """For a recovery unit: `SQL`, `RDB`, `DBMS` or `RMS`."""
    text: str = ""
    """The recovery phrase's string, or empty."""


class Store:
    """What lets a server take part in transactions. Each `begin` ends in `commit` or `abort`."""

    def begin(self, begin: Begin) -> None:
        """The calls that follow belong to this transaction."""
        raise NotImplementedError

    def prepare(self, transaction: str) -> Vote:
        """A store that cannot prepare must be a transaction's only writer."""
        return "unprepared"

    def commit(self, transaction: str) -> None:
        """If it was not prepared, an exception must mean that it was rolled back."""
        raise NotImplementedError

    def abort(self, transaction: str) -> None:
        """As for `commit`, one that has been ended already is no error."""
        raise NotImplementedError

    def recover(self) -> Iterable[str]:
        """Every transaction that any process has left prepared in the store."""
        return ()


@dataclass(frozen=True)
class Submitter:
    """The task that was selected, and who selected it."""

    task: str
    user: str


_submitter = Submitter("", "")


def submitter() -> Submitter:
    """For the procedure that is running. Only a step's has one."""
    return _submitter


def serve(*procedures: _Procedure, store: Store | None = None, **named: _Procedure) -> None:
    """Serves until the gateway has no more work.

    A procedure is known by its function's name, or by its keyword. It takes each workspace as a
    dict, to change in place, and returns None, a condition value or a message's symbol.
    """
    every = {**{it.__name__: it for it in procedures}, **named}
    known = {name.upper(): procedure for name, procedure in every.items()}
    if "GOLDKEY_SERVER" not in os.environ:
        raise Error(Status.ERROPNDEV, "this is a server; Goldkey starts it for its tasks")
    try:
        work = _connection.call("serve", procedures=list(known), transactions=store is not None)
        while True:
            try:
                work = _connection.call("return", **_carry_out(work, known, store or Store()))
            except Exception as error:
                if isinstance(error, Error) and error.status == Status.HANGUP:
                    raise
                traceback.print_exc()
                work = _connection.call("return", error=f"{type(error).__name__}: {error}")
    except Error as error:
        if error.status != Status.HANGUP:
            raise


def _carry_out(work: Reply, known: dict[str, _Procedure], store: Store) -> dict[str, Any]:
    global _submitter
    kind, transaction = work["work"], work.get("transaction", "")
    if kind == "procedure":
        _submitter = Submitter(work.get("task", ""), work.get("user", ""))
        status = known[work["procedure"]](*work["workspaces"])
        return {"status": status, "workspaces": work["workspaces"]}
    if kind == "prepare":
        return {"vote": store.prepare(transaction)}
    if kind == "recover":
        return {"transactions": list(store.recover())}
    if kind == "begin":
        recovery, text = work.get("recovery"), work.get("text", "")
        store.begin(Begin(transaction=transaction, recovery=recovery, text=text))
    else:
        {"commit": store.commit, "abort": store.abort}[kind](transaction)
    return {}
