"""A terminal that a program can script, against Goldkey or any other host.

Rows and columns count from 1.
"""

from ._condition import Condition
from ._errors import (
    ConnectError,
    Ended,
    Error,
    HostKeyError,
    Invalid,
    Mismatch,
    SignInError,
    Timeout,
)
from ._screen import Attribute, Field, Region, Screen, Style
from ._session import Session, connect

__all__ = [
    "Attribute",
    "Condition",
    "ConnectError",
    "Ended",
    "Error",
    "Field",
    "HostKeyError",
    "Invalid",
    "Mismatch",
    "Region",
    "Screen",
    "Session",
    "SignInError",
    "Style",
    "Timeout",
    "connect",
]
