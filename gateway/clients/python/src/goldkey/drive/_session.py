"""One scripted visit to a host, through `goldkey drive --json`."""

from __future__ import annotations

import os
from pathlib import Path

from .._binary import binary
from ._condition import Condition
from ._errors import Error, Invalid
from ._process import Process
from ._screen import Field, Screen

_PASSWORD = "GOLDKEY_DRIVE_PASSWORD"

_Path = str | os.PathLike[str]

# pytest leaves these frames out of its reports, and with them a password among their arguments.
__tracebackhide__ = True


def connect(
    target: str,
    *,
    terminal: str | None = None,
    rows: int | None = None,
    columns: int | None = None,
    charset: str | None = None,
    timeout: float | None = None,
    record: _Path | None = None,
    state: _Path | None = None,
    known_hosts: _Path | None = None,
    host_key: str | None = None,
    identity: _Path | None = None,
    password: str | None = None,
) -> Session:
    """Opens a session. The target and the options are those of `goldkey drive`.

    `password` is for SSH, and is passed in the environment, never on a command line.
    """
    environment = dict(os.environ)
    if password is not None:
        if not target.strip().lower().startswith("ssh:"):
            raise Invalid("only SSH takes a password here; use Session.type_password")
        environment[_PASSWORD] = password
    options = {
        "terminal": terminal,
        "rows": rows,
        "columns": columns,
        "charset": charset,
        "timeout": timeout,
        "record": record and os.fspath(record),
        "state": state and os.fspath(state),
        "known-hosts": known_hosts and os.fspath(known_hosts),
        "host-key": host_key,
        "identity": identity and os.fspath(identity),
        "password-env": None if password is None else _PASSWORD,
    }
    flags = [f"--{name}={value}" for name, value in options.items() if value is not None]
    return Session(Process([binary(), "drive", "--json", *flags, "--", target], environment))


class Session:
    """A terminal that is connected to a host. `connect` makes one; close it, or use `with`.

    A failed call raises an `Error` that has the screen, and the session goes on. Where a call takes
    a `Condition`, a string means `Condition.text`. A `timeout` is in seconds, for that call alone.
    """

    def __init__(self, process: Process) -> None:
        self._process = process

    def type(self, text: str) -> None:
        """Types `text`. A line's end is RETURN, and any other control is its own key."""
        self._process.call({"call": "type", "text": text})

    def type_password(self, password: str) -> None:
        """Types `password`, and masks any echo of it in recordings and errors from now on."""
        self._process.call({"call": "password", "text": password})

    def press(self, *keys: str) -> None:
        """Presses keys by name: `press("GOLD Q")`, `press("TAB", "RETURN")`."""
        self._process.call({"call": "key", "keys": " ".join(keys)})

    def wait_ready(self, *, timeout: float | None = None) -> Screen:
        """Waits until Goldkey has dealt with every key, has drawn the screen, and wants more."""
        return self._look({"call": "ready"}, timeout)

    def wait(self, condition: Condition | str, *, timeout: float | None = None) -> Screen:
        """Waits until `condition` holds, and gives that screen."""
        return self._check("wait", condition, timeout)

    def expect(self, condition: Condition | str, *, timeout: float | None = None) -> Screen:
        """Checks `condition` once Goldkey is ready. On any other host this is `wait`."""
        return self._check("expect", condition, timeout)

    def screen(self) -> Screen:
        """The screen when Goldkey is ready or the session is over. Elsewhere, as it is now."""
        return self._look({"call": "screen"})

    def peek(self) -> Screen:
        """The screen as an error would show it: as it is now, with echoed passwords masked."""
        return self._look({"call": "peek"})

    def field(self, name: str) -> Field:
        """The field `NAME` or `NAME[3]`, when Goldkey is ready."""
        return self.wait_ready().field(name)

    def save_svg(self, path: _Path) -> None:
        """Writes a picture of the screen."""
        Path(path).write_text(self._process.call({"call": "svg"})["svg"], encoding="utf-8")

    def wait_end(self, *, timeout: float | None = None) -> int | None:
        """Waits for the session to end. Gives the exit status of a command or an SSH session."""
        status: int | None = self._process.call({"call": "end", "timeout": timeout})["exit"]
        return status

    def resize(self, rows: int, columns: int) -> None:
        self._process.call({"call": "resize", "rows": rows, "columns": columns})

    def send_break(self) -> None:
        """Sends Break, on a serial, telnet or RFC 2217 line."""
        self._process.call({"call": "break"})

    def stop_barriers(self) -> None:
        """Sends no more barriers unasked, as when `goldkey request` gives way to a shell."""
        self._process.call({"call": "stop_barriers"})

    def close(self) -> None:
        """Lets Goldkey deal with the last keys, and hangs up. A second call does nothing."""
        self._process.close()

    def __enter__(self) -> Session:
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        try:
            self.close()
        except Error:
            # The first failure is the one to report.
            if kind is None:
                raise

    def _check(self, call: str, condition: Condition | str, timeout: float | None) -> Screen:
        sent = {"is": "text", "text": condition} if isinstance(condition, str) else condition._sent
        return self._look({"call": call, "condition": sent}, timeout)

    def _look(self, members: dict[str, object], timeout: float | None = None) -> Screen:
        if timeout is not None:
            members["timeout"] = timeout
        screen: Screen = self._process.call(members)["screen"]
        return screen
