"""The application's messages, and Goldkey's own. A message is given by its symbol or its value."""

from dataclasses import dataclass
from decimal import Decimal

from ._connection import call

__all__ = ["Message", "fao", "get", "put"]


@dataclass(frozen=True)
class Message:
    """A condition value, the message as it is shown, and its words alone."""

    status: int
    line: str
    text: str


def get(message: str | int, *arguments: str | int | Decimal) -> Message:
    """$GETMSG and $FAO together."""
    return _look_up("get_message", message, arguments)


def put(message: str | int, *arguments: str | int | Decimal) -> Message:
    """$PUTMSG: also shows it, on the message line or among lines that scroll."""
    return _look_up("put_message", message, arguments)


def fao(control: str, *arguments: str | int | Decimal) -> str:
    """$FAO."""
    return str(call("fao", control=control, arguments=arguments)["text"])


def _look_up(name: str, message: str | int, arguments: tuple[object, ...]) -> Message:
    reply = call(name, message=message, arguments=arguments)
    return Message(reply["value"], reply["line"], reply["text"])
