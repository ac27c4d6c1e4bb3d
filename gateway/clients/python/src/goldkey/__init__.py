"""Goldkey from Python.

`tss`, `formatting`, `cli` and `message` are the calls that a program makes; `server` serves ACMS
tasks; `drive` scripts a terminal session.
"""

from . import cli, drive, formatting, message, server, tss
from ._connection import call
from ._status import Error, Status

__all__ = ["Error", "Status", "call", "cli", "drive", "formatting", "message", "server", "tss"]
