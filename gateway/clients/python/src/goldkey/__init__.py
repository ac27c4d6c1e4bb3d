"""Goldkey from Python.

`tss`, `formatting`, `cli` and `message` are the calls that a program makes; `server` serves ACMS
tasks; `drive` scripts a terminal session.
"""

import importlib
from types import ModuleType
from typing import TYPE_CHECKING

from ._connection import call
from ._status import Error, Status

__all__ = ["Error", "Status", "call", "cli", "drive", "formatting", "message", "server", "tss"]

if TYPE_CHECKING:
    from . import cli, drive, formatting, message, server, tss
else:
    # A program starts for each session, and a server whenever one is lost, so each loads only
    # the modules that it uses.
    def __getattr__(name: str) -> ModuleType:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return importlib.import_module(f".{name}", __name__)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
