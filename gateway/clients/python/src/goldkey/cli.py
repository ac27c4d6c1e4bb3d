"""The CLI$ routines, and lines that scroll."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from ._connection import call
from ._status import Error, Status, value_of

__all__ = ["dcl_parse", "dispatch", "get_input", "get_value", "present", "put_output"]

T = TypeVar("T")


def dcl_parse(table: str, command: str | None = None, *, prompt: str | None = None) -> None:
    """CLI$DCL_PARSE, with the application's `.cld` file or module named `table`.

    With a `prompt` it reads whatever is missing, and shows any error. Ctrl-Z raises `EOFError`.
    """
    if call("dcl_parse", table=table, command=command, prompt=prompt)["status"] == "EOF":
        raise EOFError


def present(entity: str) -> Status:
    """CLI$PRESENT. The status is true if the entity is there."""
    return Status(value_of(call("present", entity=entity)))


def get_value(entity: str) -> tuple[str, Status] | None:
    """CLI$GET_VALUE: the next value, and COMMA, CONCAT or LAST for what follows it."""
    reply = call("get_value", entity=entity)
    return (reply["text"], Status(value_of(reply))) if "text" in reply else None


def dispatch(routines: Mapping[str, Callable[..., T]], *arguments: Any) -> T:
    """CLI$DISPATCH: calls the command's routine. `globals()` will do for `routines`."""
    name = call("dispatch")["routine"]
    routine = routines.get(name) or routines.get(name.lower())
    if routine is None:
        raise Error(Status.INVROUT, f"%CLI-E-INVROUT, the program has no routine {name}")
    return routine(*arguments)


def put_output(line: str) -> None:
    """LIB$PUT_OUTPUT."""
    call("write_line", text=line)


def get_input(prompt: str = "") -> str:
    """LIB$GET_INPUT. Ctrl-Z raises `EOFError`."""
    reply = call("read_line", prompt=prompt)
    if reply["status"] == "EOF":
        raise EOFError
    return str(reply["text"])
