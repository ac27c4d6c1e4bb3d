"""Calls on `goldkey drive --json`, and their replies."""

from __future__ import annotations

import contextlib
import json
import subprocess
import tempfile
from collections.abc import Mapping, Sequence
from typing import Any

from .._binary import MISSING
from ._errors import BY_STATUS, ConnectError, Ended, Error, Invalid
from ._screen import Screen
from ._spinner import Spinner

_PROTOCOL = 1
_USAGE = 2

_encode = json.JSONEncoder(check_circular=False).encode
_decode = json.JSONDecoder().raw_decode

# pytest leaves these frames out of its reports, and with them a password among their arguments.
__tracebackhide__ = True


class Process:
    """One running `goldkey drive --json`. A reply that is not `NORMAL` is raised."""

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
        self._spinner = Spinner(self._replies.fileno())
        try:
            version = _checked(self._receive()).get("protocol")
            if version != _PROTOCOL:
                raise ConnectError(f"this package speaks protocol {_PROTOCOL}, not {version}")
        except BaseException:
            self._abandon()
            raise

    def call(self, members: dict[str, object]) -> dict[str, Any]:
        if self._replies.closed:
            raise Ended("the session is closed")
        line = (_encode(members) + "\n").encode()
        try:
            self._send(line)
            self._spinner.spin()
            reply = self._receive()
        except BaseException:
            # After an interruption, the next call would be given this one's reply.
            self._abandon()
            raise
        return _checked(reply)

    def close(self) -> None:
        if self._replies.closed:
            return
        try:
            self._calls.close()
            _checked(self._receive())
        finally:
            self._abandon()

    def _send(self, line: bytes) -> None:
        try:
            self._calls.write(line)
            self._calls.flush()
        except BrokenPipeError:
            # `_receive` finds out why.
            return

    def _receive(self) -> dict[str, Any]:
        line = self._replies.readline()
        if line.endswith(b"\n"):
            return _reply(line.decode())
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


def _reply(line: str) -> dict[str, Any]:
    """A screen is the last member, and is left for `Screen` to decode."""
    # No string can hold this, since it would have a backslash before each quote.
    others, _, screen = line.partition(',"screen":')
    reply: dict[str, Any] = _decode(others + "}" if screen else line)[0]
    if screen:
        reply["screen"] = Screen(screen.removesuffix("}\n"))
    return reply


def _checked(reply: dict[str, Any]) -> dict[str, Any]:
    if reply["status"] == "NORMAL":
        return reply
    raise BY_STATUS.get(reply["status"], Error)(reply["error"], reply.get("screen"))
