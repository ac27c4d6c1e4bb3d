"""NOS/VE Screen Formatting.

Each procedure has the manual's name, without `FDP$`, and without `_FORM` where it is a method of
`Form`. Attributes are keyword arguments, named as in the program protocol.
"""

from ._attributes import Area
from ._calls import (
    Event,
    EventObject,
    convert_to_program_variable,
    convert_to_screen_variable,
    get_next_event,
    pop_forms,
    push_forms,
    read_forms,
    set_line_mode,
    show_forms,
)
from ._form import Form
from ._status import Error, Status, VariableStatus

__all__ = [
    "Area",
    "Error",
    "Event",
    "EventObject",
    "Form",
    "Status",
    "VariableStatus",
    "convert_to_program_variable",
    "convert_to_screen_variable",
    "get_next_event",
    "pop_forms",
    "push_forms",
    "read_forms",
    "set_line_mode",
    "show_forms",
]
