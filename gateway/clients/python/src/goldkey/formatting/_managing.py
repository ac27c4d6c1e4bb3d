"""The calls that manage one form. An `occurrence` counts from 1."""

import dataclasses
from typing import Any, TypeVar

from .._records import is_record, store
from .._status import Reply
from ._status import Error, Status, VariableStatus
from ._wire import call, status_of_real, variable_status

F = TypeVar("F", bound="Managed")


@dataclasses.dataclass(frozen=True)
class Managed:
    identifier: int

    @classmethod
    def open(cls: type[F], name: str) -> F:
        """Opens an ended form that the program made, or else one of the application's."""
        return cls(call("open_form", name=name)["form"])

    @classmethod
    def open_source(cls: type[F], source: str) -> F:
        """Compiles `.flg` text, and opens its form."""
        return cls(call("open_form", source=source)["form"])

    def open_created(self) -> None:
        """Opens this form, which the program has made and ended."""
        self._call("open_form")

    def add(self) -> None:
        """Schedules it on top."""
        self._call("add_form")

    def combine(self, other: "Managed") -> None:
        """Schedules `other` on top, under this form's events."""
        other._call("combine_form", added_form=self.identifier)

    def delete(self) -> None:
        """Unschedules it, with the forms combined with it. Its values stay."""
        self._call("delete_form")

    def close(self) -> None:
        """Unschedules it, and frees its identifier."""
        self._call("close_form")

    def position(self, x: int, y: int) -> None:
        """Moves it on the screen, and raises it."""
        self._call("position_form", x=x, y=y)

    def reset(self) -> None:
        """Restores its initial values, attributes and position."""
        self._call("reset_form")

    def get_string_variable(self, name: str, occurrence: int = 1) -> tuple[str, VariableStatus]:
        """Without trailing blanks. Text that failed its checks comes as it was typed."""
        return self._get("get_string_variable", name, occurrence)

    def get_integer_variable(self, name: str, occurrence: int = 1) -> tuple[int, VariableStatus]:
        """It is zero if it failed its checks."""
        return self._get("get_integer_variable", name, occurrence)

    def get_real_variable(self, name: str, occurrence: int = 1) -> tuple[float, VariableStatus]:
        """It is zero if it failed its checks."""
        return self._get("get_real_variable", name, occurrence)

    def get_record(self, record: Any) -> VariableStatus:
        """Fills a `dict`, a `bytearray` or an exported class. Gives the first error's status."""
        as_bytes = _is_bytes(record)
        reply = self._call("get_record", as_bytes=as_bytes)
        store(record, reply["bytes" if as_bytes else "record"])
        return variable_status(reply)

    def replace_string_variable(self, name: str, value: str, occurrence: int = 1) -> VariableStatus:
        """Stores it, unless it fails the variable's checks."""
        return self._replace("replace_string_variable", name, occurrence, value)

    def replace_integer_variable(
        self, name: str, value: int, occurrence: int = 1
    ) -> VariableStatus:
        """Stores it, unless it fails the variable's checks or cannot be shown."""
        return self._replace("replace_integer_variable", name, occurrence, value)

    def replace_real_variable(self, name: str, value: float, occurrence: int = 1) -> VariableStatus:
        """Stores it, unless it fails the variable's checks or cannot be shown."""
        if status := status_of_real(value):
            self.get_real_variable(name, occurrence)  # a wrong name must still be refused
            return status
        return self._replace("replace_real_variable", name, occurrence, value)

    def replace_record(self, record: Any) -> VariableStatus:
        """Stores the good values, and gives the first status of the others."""
        member = "bytes" if _is_bytes(record) else "record"
        return variable_status(self._call("replace_record", **{member: record}))

    def set_object_attribute(self, name: str, display: str, occurrence: int = 1) -> None:
        """Replaces an object's attributes with those of one of the form's displays."""
        self._call("set_object_attribute", name=name, occurrence=occurrence, display=display)

    def reset_object_attribute(self, name: str, occurrence: int = 1) -> None:
        """Restores an object's own attributes."""
        self._call("reset_object_attribute", name=name, occurrence=occurrence)

    def set_cursor_position(self, name: str, occurrence: int = 1, character: int = 1) -> None:
        """Says where the next read starts."""
        self._call(
            "set_cursor_position", name=name, occurrence=occurrence, character_position=character
        )

    def change_table_size(self, name: str, size: int) -> None:
        """Limits a table to its first `size` occurrences."""
        self._call("change_table_size", name=name, size=size)

    def _call(self, name: str, /, **members: Any) -> Reply:
        return call(name, form=self.identifier, **members)

    def _get(self, which: str, name: str, occurrence: int) -> tuple[Any, VariableStatus]:
        reply = self._call(which, name=name, occurrence=occurrence)
        return reply["value"], variable_status(reply)

    def _replace(self, which: str, name: str, occurrence: int, value: object) -> VariableStatus:
        return variable_status(self._call(which, name=name, occurrence=occurrence, value=value))


def _is_bytes(record: object) -> bool:
    if not is_record(record):
        raise Error(Status.WORK_INVALID, f"a {type(record).__name__} is not a record")
    return isinstance(record, bytearray)
