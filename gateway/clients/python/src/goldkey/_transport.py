"""The pipes that calls go over: the gateway's own, or those of a `goldkey attach`."""

import os
import stat
import subprocess
from typing import BinaryIO, NamedTuple

from ._binary import MISSING, binary
from ._status import Error, Status


class Pipes(NamedTuple):
    calls: BinaryIO
    replies: BinaryIO
    helper: "subprocess.Popen[bytes] | None"


def inherited() -> Pipes | None:
    """Standard input and output, if they are the gateway's.

    They are moved aside, so that whatever else the program prints goes to standard error.
    """
    pipe = os.fstat(1)
    if not stat.S_ISFIFO(pipe.st_mode) or os.environ.get("GOLDKEY_PIPE") != str(pipe.st_ino):
        return None
    pipes = Pipes(os.fdopen(os.dup(1), "wb"), os.fdopen(os.dup(0), "rb"), None)
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    return pipes


def attach(device: str | None) -> Pipes:
    """Starts a helper for `device`, or for standard input."""
    (their_calls, calls), (replies, their_replies) = os.pipe(), os.pipe()
    command = [binary(), "attach", f"--calls=/dev/fd/{their_calls}"]
    command.append(f"--replies=/dev/fd/{their_replies}")
    if app := os.environ.get("GOLDKEY_APP"):
        command.append(f"--app={app}")
    if device:
        command.append(f"--device={device}")
    ours = os.fdopen(calls, "wb"), os.fdopen(replies, "rb")
    try:
        helper = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL if device else None,
            stdout=subprocess.DEVNULL if device else None,
            pass_fds=(their_calls, their_replies),
            # It must outlive a Ctrl-C for long enough to restore its terminal.
            start_new_session=bool(device),
        )
    except OSError as error:
        for pipe in ours:
            pipe.close()
        raise Error(Status.ERROPNDEV, f"cannot run goldkey: {error}; {MISSING}") from error
    finally:
        os.close(their_calls)
        os.close(their_replies)
    return Pipes(*ours, helper)
