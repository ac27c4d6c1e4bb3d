"""The application's messages, and Goldkey's own. A message is given by its symbol or its value."""

from decimal import Decimal
from typing import NamedTuple

from ._connection import call

__all__ = ["Message", "fao", "get", "put"]


class Message(NamedTuple):
    """A condition value, the message as it is shown, and its words alone."""

    value: int
    line: str
    text: str


def get(message: str | int, *arguments: str | int | Decimal) -> Message:
    """$GETMSG and $FAO together."""
    reply = call("get_message", message=message, arguments=arguments)
    return Message(reply["value"], reply["line"], reply["text"])


def put(message: str | int, *arguments: str | int | Decimal) -> Message:
    """$PUTMSG: also shows it, on the message line or among lines that scroll."""
    reply = call("put_message", message=message, arguments=arguments)
    return Message(reply["value"], reply["line"], reply["text"])


def fao(control: str, *arguments: str | int | Decimal) -> str:
    """$FAO."""
    return str(call("fao", control=control, arguments=arguments)["text"])
