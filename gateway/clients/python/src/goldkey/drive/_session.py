"""One scripted visit to a host, through `goldkey drive --json`."""

from __future__ import annotations

import contextlib
import json
import os
import subprocess
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from .._binary import MISSING, binary
from ._condition import Condition
from ._errors import BY_STATUS, ConnectError, Ended, Error, Invalid
from ._screen import Field, Screen

_PROTOCOL = 1
_PASSWORD = "GOLDKEY_DRIVE_PASSWORD"
_USAGE = 2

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
    return Session([binary(), "drive", "--json", *flags, "--", target], environment)


class Session:
    """A terminal that is connected to a host. `connect` makes one; close it, or use `with`.

    A failed call raises an `Error` that has the screen, and the session goes on. Where a call takes
    a `Condition`, a string means `Condition.text`. A `timeout` is in seconds, for that call alone.
    """

    def __init__(self, command: Sequence[str], environment: Mapping[str, str]) -> None:
        self._files = contextlib.ExitStack()
        self._log = self._files.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        try:
            self._process = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._log,
                env=environment,
            )
        except OSError as error:
            self._files.close()
            raise ConnectError(f"cannot run {command[0]}: {error.strerror}; {MISSING}") from None
        assert self._process.stdin and self._process.stdout
        self._calls, self._replies = self._process.stdin, self._process.stdout
        try:
            version = _checked(self._receive()).get("protocol")
            if version != _PROTOCOL:
                raise ConnectError(f"this package speaks protocol {_PROTOCOL}, not {version}")
        except BaseException:
            self._abandon()
            raise

    def type(self, text: str) -> None:
        """Types `text`. A line's end is RETURN, and any other control is its own key."""
        self._call("type", text=text)

    def type_password(self, password: str) -> None:
        """Types `password`, and masks any echo of it in recordings and errors from now on."""
        self._call("password", text=password)

    def press(self, *keys: str) -> None:
        """Presses keys by name: `press("GOLD Q")`, `press("TAB", "RETURN")`."""
        self._call("key", keys=" ".join(keys))

    def wait_ready(self, *, timeout: float | None = None) -> Screen:
        """Waits until Goldkey has dealt with every key, has drawn the screen, and wants more."""
        return Screen(self._call("ready", timeout=timeout)["screen"])

    def wait(self, condition: Condition | str, *, timeout: float | None = None) -> Screen:
        """Waits until `condition` holds, and gives that screen."""
        return self._check("wait", condition, timeout)

    def expect(self, condition: Condition | str, *, timeout: float | None = None) -> Screen:
        """Checks `condition` once Goldkey is ready. On any other host this is `wait`."""
        return self._check("expect", condition, timeout)

    def screen(self) -> Screen:
        """The screen when Goldkey is ready or the session is over. Elsewhere, as it is now."""
        return Screen(self._call("screen")["screen"])

    def peek(self) -> Screen:
        """The screen as an error would show it: as it is now, with echoed passwords masked."""
        return Screen(self._call("peek")["screen"])

    def field(self, name: str) -> Field:
        """The field `NAME` or `NAME[3]`, when Goldkey is ready."""
        return self.wait_ready().field(name)

    def save_svg(self, path: _Path) -> None:
        """Writes a picture of the screen."""
        Path(path).write_text(self._call("svg")["svg"], encoding="utf-8")

    def wait_end(self, *, timeout: float | None = None) -> int | None:
        """Waits for the session to end. Gives the exit status of a command or an SSH session."""
        status: int | None = self._call("end", timeout=timeout)["exit"]
        return status

    def resize(self, rows: int, columns: int) -> None:
        self._call("resize", rows=rows, columns=columns)

    def send_break(self) -> None:
        """Sends Break, on a serial, telnet or RFC 2217 line."""
        self._call("break")

    def stop_barriers(self) -> None:
        """Sends no more barriers unasked, as when `goldkey request` gives way to a shell."""
        self._call("stop_barriers")

    def close(self) -> None:
        """Lets Goldkey deal with the last keys, and hangs up. A second call does nothing."""
        if self._replies.closed:
            return
        try:
            self._calls.close()
            _checked(self._receive())
        finally:
            self._abandon()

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
        if isinstance(condition, str):
            condition = Condition.text(condition)
        return Screen(self._call(call, condition=condition._sent, timeout=timeout)["screen"])

    def _call(self, call: str, **members: object) -> dict[str, Any]:
        if self._replies.closed:
            raise Ended("the session is closed")
        line = json.dumps({"call": call, **members}) + "\n"
        try:
            with contextlib.suppress(BrokenPipeError):
                self._calls.write(line.encode())
                self._calls.flush()
            reply = self._receive()
        except BaseException:
            # After an interruption, the next call would be given this one's reply.
            self._abandon()
            raise
        return _checked(reply)

    def _receive(self) -> dict[str, Any]:
        line = self._replies.readline()
        if line.endswith(b"\n"):
            reply: dict[str, Any] = json.loads(line)
            return reply
        status = self._process.wait()
        self._log.seek(0)
        said = self._log.read().decode(errors="replace").strip()
        kind = Invalid if status == _USAGE else Error
        raise kind(said or f"goldkey drive stopped with status {status}")

    def _abandon(self) -> None:
        self._process.kill()
        self._process.wait()
        with contextlib.suppress(BrokenPipeError):
            self._calls.close()
        self._replies.close()
        self._files.close()


def _checked(reply: dict[str, Any]) -> dict[str, Any]:
    if reply["status"] == "NORMAL":
        return reply
    screen = Screen(reply["screen"]) if reply.get("screen") else None
    raise BY_STATUS.get(reply["status"], Error)(reply["error"], screen)
