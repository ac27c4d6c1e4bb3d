"""The `goldkey` fixture. pytest finds it once this package is installed."""

from __future__ import annotations

import contextlib
import os
import queue
import re
import subprocess
import threading
from collections.abc import Generator, Iterator
from pathlib import Path
from typing import Any

import pytest

from . import drive
from ._binary import MISSING, binary

__all__ = ["Fixture", "Gateway"]

__tracebackhide__ = True

_PATIENCE = 60
_LISTENING = re.compile(r"listening for (SSH|telnet) address=(\S+)")


class Gateway:
    """A gateway that runs for one test, on free ports of loopback."""

    ssh: str
    """Its target over SSH."""
    telnet: str
    """Its target over telnet."""

    def __init__(self, arguments: list[str], output: Path) -> None:
        self._output = output
        self._log: list[str] = []
        self._targets: queue.Queue[tuple[str, str] | None] = queue.Queue()
        command = [binary(), *arguments, "--ssh", "0", "--telnet", "0"]
        # The ports are learnt from the log.
        level = ",".join(filter(None, [os.environ.get("GOLDKEY_LOG"), "goldkey=info"]))
        with output.open("wb") as file:
            try:
                self._process = subprocess.Popen(
                    command,
                    stdin=subprocess.DEVNULL,
                    stdout=file,
                    stderr=subprocess.PIPE,
                    env={**os.environ, "GOLDKEY_LOG": level},
                )
            except OSError as error:
                message = f"cannot run {command[0]}: {error.strerror}; {MISSING}"
                raise drive.ConnectError(message) from None
        self._reader = threading.Thread(target=self._read_log, daemon=True)
        self._reader.start()

    @property
    def output(self) -> str:
        """Its standard output so far, where a request's completions go."""
        return self._output.read_text(encoding="utf-8")

    @property
    def log(self) -> str:
        return "".join(self._log)

    def stop(self) -> None:
        self._process.terminate()
        try:
            self._process.wait(_PATIENCE)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()

    def _read_log(self) -> None:
        assert self._process.stderr
        with self._process.stderr as lines:
            for line in lines:
                self._log.append(line.decode(errors="replace"))
                if listening := _LISTENING.search(self._log[-1]):
                    self._targets.put((listening[1].lower(), listening[2]))
        self._targets.put(None)

    def _wait_until_listening(self) -> None:
        targets: dict[str, str] = {}
        while len(targets) < 2:
            try:
                target = self._targets.get(timeout=_PATIENCE)
            except queue.Empty:
                target = None
            if target is None:
                raise drive.ConnectError(f"the gateway did not start:\n{self.log}")
            targets.setdefault(*target)
        self.ssh, self.telnet = (f"{kind}://{targets[kind]}" for kind in ("ssh", "telnet"))


class Fixture:
    """Starts gateways and opens sessions, and ends them all with the test."""

    def __init__(self, folder: Path, cleanup: contextlib.ExitStack) -> None:
        self.state = folder / "state"
        """The state folder of its gateways and sessions."""
        self._folder = folder
        self._cleanup = cleanup
        self._gateways: list[Gateway] = []
        self._sessions: list[drive.Session] = []

    def demo(self) -> Gateway:
        """Serves the warehouse demo, with fresh stock."""
        return self._start(["demo"])

    def serve(self, app: str | os.PathLike[str], *arguments: str, login: bool = False) -> Gateway:
        """Serves an application's folder. `arguments` go to `goldkey serve`."""
        flags = [] if login else ["--no-login"]
        return self._start(["serve", os.fspath(app), *flags, *arguments])

    def connect(self, target: Gateway | str, **options: Any) -> drive.Session:
        """`drive.connect`. Given a gateway, it goes by SSH and waits until that is ready."""
        address = target.ssh if isinstance(target, Gateway) else target
        session = drive.connect(address, **{"state": self.state, **options})
        self._sessions.append(self._cleanup.enter_context(session))
        if isinstance(target, Gateway):
            session.wait_ready()
        return session

    def _start(self, arguments: list[str]) -> Gateway:
        output = self._folder / f"output-{len(self._gateways) + 1}"
        gateway = Gateway([*arguments, "--state", str(self.state)], output)
        self._cleanup.callback(gateway.stop)
        self._gateways.append(gateway)
        gateway._wait_until_listening()
        return gateway

    def _evidence(self) -> Iterator[tuple[str, str]]:
        for number, session in enumerate(self._sessions, 1):
            with contextlib.suppress(drive.Error):
                yield f"Goldkey screen {number}", str(session.peek())
        for number, gateway in enumerate(self._gateways, 1):
            yield f"Goldkey log {number}", gateway.log


_FIXTURE = pytest.StashKey[Fixture]()


@pytest.fixture
def goldkey(
    request: pytest.FixtureRequest, tmp_path_factory: pytest.TempPathFactory
) -> Iterator[Fixture]:
    """Starts gateways and opens terminal sessions. A failed test shows their screens and logs."""
    with contextlib.ExitStack() as cleanup:
        fixture = Fixture(tmp_path_factory.mktemp("goldkey"), cleanup)
        request.node.stash[_FIXTURE] = fixture
        yield fixture


# The older kind of wrapper, so that merely installing this package breaks no pytest 7.
@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item: pytest.Item) -> Generator[None, Any, None]:
    report = (yield).get_result()
    if report.when == "call" and report.failed and _FIXTURE in item.stash:
        report.sections += item.stash[_FIXTURE]._evidence()
