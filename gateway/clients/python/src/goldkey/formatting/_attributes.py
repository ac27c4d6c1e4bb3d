"""What the creating procedures take. An attribute that is left out stays as it was."""

from collections.abc import Sequence
from typing import Literal, NamedTuple, TypedDict

DataType = Literal["character", "upper_case", "integer", "real"]
IoMode = Literal[
    "terminal_input_output", "terminal_input", "terminal_output", "program_input_output"
]
NameKind = Literal["variable", "table", "object"]
ObjectKind = Literal[
    "box", "constant_text", "constant_text_box", "line", "variable_text", "variable_text_box"
]
Processor = Literal[
    "ansi_fortran", "cdc_fortran", "cobol", "cybil", "scl", "c", "fortran", "python"
]
Response = Literal["none", "system"] | dict[Literal["message", "form"], str]


class Area(NamedTuple):
    """A rectangle, counted from 1."""

    x: int
    y: int
    width: int
    height: int


class Labelled(TypedDict, total=False):
    label: str


class MenuEntry(Labelled):
    name: str
    trigger: str


class EventDefinition(MenuEntry):
    action: str


class NamedDisplay(TypedDict):
    name: str
    display: list[str]


class FormAttributes(TypedDict, total=False):
    name: str
    processor: Processor
    area: Area | None
    display: list[str]
    add_events: Sequence[EventDefinition]
    add_displays: Sequence[NamedDisplay]
    delete_events: list[str]
    delete_displays: list[str]
    delete_all_events: bool
    delete_all_displays: bool
    event_form: Response
    help: Response
    message_form: str
    design_display: list[str]
    design_variable: str


class VariableAttributes(TypedDict, total=False):
    new_name: str
    type: DataType
    io_mode: IoMode
    input_format: str
    output_format: str
    length: int
    add_integer_ranges: Sequence[tuple[int, int]]
    delete_integer_ranges: Sequence[tuple[int, int]]
    add_real_ranges: Sequence[tuple[float, float]]
    delete_real_ranges: Sequence[tuple[float, float]]
    add_valid_strings: list[str]
    delete_valid_strings: list[str]
    compare_in_upper_case: bool
    compare_to_unique_substring: bool
    must_enter: bool
    must_fill: bool
    unknown_entry: str
    help: Response
    error: Response
    error_display: list[str]


class TableAttributes(TypedDict, total=False):
    new_name: str
    add_variables: list[str]
    delete_variables: list[str]
    stored: int
    visible: int


class ObjectAttributes(TypedDict, total=False):
    name: str
    occurrence: int
    display: list[str]
    x: int
    y: int
    width: int
    height: int
    text: str
    wrap: Literal["words", "characters"]
    x_increment: int
    y_increment: int


class RecordAttributes(TypedDict, total=False):
    deck_name: str
    record_name: str
    record_type: Literal["program_data_type", "character"]
