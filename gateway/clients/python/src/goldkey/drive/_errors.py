"""Why a call failed."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._screen import Screen


class Error(Exception):
    """A failure in words, with the screen as it then was."""

    def __init__(self, message: str, screen: Screen | None = None) -> None:
        super().__init__(message, screen)
        self.message = message
        self.screen = screen

    def __str__(self) -> str:
        return self.message if self.screen is None else f"{self.message}\n{self.screen}"


class Invalid(Error, ValueError):
    """An argument is wrong: a target, a key, a pattern, a character that cannot be typed."""


class ConnectError(Error):
    """The host cannot be reached or started."""


class HostKeyError(ConnectError):
    """The SSH host's key is not trusted."""


class SignInError(ConnectError):
    """The SSH host would not let us in."""


class Timeout(Error):
    """What was waited for did not come in time."""


class Mismatch(Error, AssertionError):
    """The screen is not as expected."""


class Ended(Error):
    """The session is over."""


BY_STATUS: dict[str, type[Error]] = {
    "INVALID": Invalid,
    "CONNECT": ConnectError,
    "HOST_KEY": HostKeyError,
    "SIGN_IN": SignInError,
    "TIMEOUT": Timeout,
    "MISMATCH": Mismatch,
    "ENDED": Ended,
}
