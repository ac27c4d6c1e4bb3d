"""The calls that concern no one form."""

import dataclasses
from typing import Any

from .._status import Reply
from ._attributes import DataType, ObjectKind
from ._form import Form
from ._status import VariableStatus
from ._wire import call, status_of_real, variable_status


@dataclasses.dataclass(frozen=True)
class EventObject:
    """The object on which an event happened."""

    name: str
    occurrence: int
    """In a table, the stored occurrence that it was showing."""
    x: int
    y: int
    kind: ObjectKind
    character_position: int | None


@dataclasses.dataclass(frozen=True)
class Event:
    """What the operator did, and where the cursor was. Positions count from 1."""

    name: str
    normal: bool
    """Whether it stored what was typed."""
    last_event: bool
    form: Form
    screen_x: int
    screen_y: int
    form_x: int
    form_y: int
    object: EventObject | None


def push_forms() -> None:
    """Freezes the scheduled forms: they stay drawn, with their events off."""
    call("push_forms")


def pop_forms() -> None:
    """Unschedules every form since the last push, and revives those before it."""
    call("pop_forms")


def read_forms() -> Event:
    """Updates the screen, and waits for an event."""
    return _event(call("read_forms"))


def show_forms() -> None:
    """Updates the screen."""
    call("show_forms")


def get_next_event() -> Event:
    """Gives the latest read's event again, once."""
    return _event(call("get_next_event"))


def set_line_mode() -> None:
    """Frees every form, and gives the terminal back."""
    call("set_line_mode")


def convert_to_program_variable(
    text: str, type: DataType, input_format: str = "character"
) -> tuple[str | int | float | None, VariableStatus]:
    """Reads `text` as a variable would. The value is `None` if the status is an error."""
    reply = call("convert_to_program_variable", text=text, type=type, input_format=input_format)
    return reply.get("value"), variable_status(reply)


def convert_to_screen_variable(
    value: str | int | float, output_format: str = "A"
) -> tuple[str, VariableStatus]:
    """Shows a value in a format. The text is empty if the status is an error."""
    if status := status_of_real(value):
        return "", status
    reply = call("convert_to_screen_variable", value=value, output_format=output_format)
    return reply.get("value", ""), variable_status(reply)


def _event(reply: Reply) -> Event:
    event = _members(Event, reply["form_event"])
    place = event["object"] and EventObject(**_members(EventObject, event["object"]))
    return Event(**{**event, "form": Form(event["form"]), "object": place})


def _members(kind: Any, given: Reply) -> Reply:
    """A later gateway may give more."""
    return {field.name: given[field.name] for field in dataclasses.fields(kind)}
