"""The procedures that create forms."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from .._status import Reply
from ._attributes import (
    Area,
    FormAttributes,
    MenuEntry,
    NameKind,
    ObjectAttributes,
    ObjectKind,
    Processor,
    RecordAttributes,
    TableAttributes,
    VariableAttributes,
)
from ._managing import Managed
from ._wire import call

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Form(Managed):
    """A form's identifier. It lasts until `close` or `set_line_mode`."""

    @staticmethod
    def create(**attributes: Unpack[FormAttributes]) -> Form:
        """Starts a definition."""
        return Form(call("create_form", attributes=_of_form(attributes))["form"])

    @staticmethod
    def create_event_form(
        events: Sequence[MenuEntry], /, **attributes: Unpack[FormAttributes]
    ) -> Form:
        """Makes and ends a menu of `events`, with this terminal's keys."""
        reply = call("create_event_form", events=events, attributes=_of_form(attributes))
        return Form(reply["form"])

    @staticmethod
    def create_design_form(**attributes: Unpack[FormAttributes]) -> Form:
        """Makes a canvas on which the operator types anywhere."""
        return Form(call("create_design_form", attributes=_of_form(attributes))["form"])

    def change(self, **attributes: Unpack[FormAttributes]) -> None:
        """Attributes that are left out stay as they were, here and in every other change."""
        self._call("change_form", attributes=_of_form(attributes))

    def copy(self) -> Form:
        """Gives a new form, which is ended."""
        return Form(self._call("copy_form")["form"])

    def edit(self) -> None:
        """Lets an ended form be changed."""
        self._call("edit_form")

    def end(self) -> list[Reply]:
        """Gives the definition's errors. It can be opened if there are none."""
        return list(self._call("end_form")["errors"])

    def create_variable(self, name: str, /, **attributes: Unpack[VariableAttributes]) -> None:
        """Its objects will have the same name."""
        self._call("create_variable", name=name, attributes=attributes)

    def change_variable(self, name: str, /, **attributes: Unpack[VariableAttributes]) -> None:
        self._call("change_variable", name=name, attributes=attributes)

    def delete_variable(self, name: str) -> None:
        """Its objects and its place in a table remain."""
        self._call("delete_variable", name=name)

    def create_table(self, name: str, /, **attributes: Unpack[TableAttributes]) -> None:
        """Its variables may be created later."""
        self._call("create_table", name=name, attributes=attributes)

    def change_table(self, name: str, /, **attributes: Unpack[TableAttributes]) -> None:
        self._call("change_table", name=name, attributes=attributes)

    def delete_table(self, name: str) -> None:
        """Its variables remain."""
        self._call("delete_table", name=name)

    def create_object(
        self, x: int, y: int, kind: ObjectKind, /, **attributes: Unpack[ObjectAttributes]
    ) -> None:
        self._call("create_object", x=x, y=y, kind=kind, attributes=attributes)

    def change_object(self, x: int, y: int, /, **attributes: Unpack[ObjectAttributes]) -> None:
        """The object is the one that starts there, or else the one that shows there."""
        self._call("change_object", x=x, y=y, attributes=attributes)

    def delete_object(self, x: int, y: int) -> None:
        self._call("delete_object", x=x, y=y)

    def create_stored_object(self, name: str, occurrence: int, text: str) -> None:
        """Sets the initial text of an occurrence that starts out of sight."""
        self._call("create_stored_object", name=name, occurrence=occurrence, text=text)

    def change_stored_object(
        self, name: str, occurrence: int, text: str | None = None, display: list[str] | None = None
    ) -> None:
        self._call(
            "change_stored_object", name=name, occurrence=occurrence, text=text, display=display
        )

    def delete_stored_object(self, name: str, occurrence: int) -> None:
        self._call("delete_stored_object", name=name, occurrence=occurrence)

    def get_stored_object(self, name: str, occurrence: int) -> tuple[str, list[str]]:
        """Gives its text and its display attributes."""
        reply = self._call("get_stored_object", name=name, occurrence=occurrence)
        return reply["text"], reply["display"] or []

    def change_form_record(self, **attributes: Unpack[RecordAttributes]) -> None:
        self._call("change_form_record", attributes=attributes)

    def create_design_text(self, design: Form) -> None:
        """Lays this form out on `design`, to be edited there."""
        call("create_design_text", target_form=self.identifier, design_form=design.identifier)

    def create_constant_text(self, target: Form) -> None:
        """Makes a constant on `target` for each stretch of this design form's free text."""
        call("create_constant_text", design_form=self.identifier, target_form=target.identifier)

    def create_mark(self, start_x: int, start_y: int, end_x: int, end_y: int) -> None:
        """Highlights a rectangle of a design form, in place of any other."""
        self._call("create_mark", start_x=start_x, start_y=start_y, end_x=end_x, end_y=end_y)

    def delete_mark(self) -> None:
        self._call("delete_mark")

    def copy_area(self, area: Area, to_x: int, to_y: int) -> None:
        """Copies the objects and free text in `area`. The copies have no names."""
        self._call("copy_area", area=_of_area(area), to_x=to_x, to_y=to_y)

    def move_area(self, area: Area, to_x: int, to_y: int) -> None:
        self._call("move_area", area=_of_area(area), to_x=to_x, to_y=to_y)

    def delete_area(self, area: Area) -> None:
        self._call("delete_area", area=_of_area(area))

    def get_form_attributes(self) -> Reply:
        return dict(self._call("get_form_attributes")["attributes"])

    def get_form_names(self, *kinds: NameKind) -> list[tuple[str, NameKind]]:
        """Each name and its kind. With no `kinds`, it gives them all."""
        names = self._call("get_form_names", kinds=kinds or None)["names"]
        return [(it["name"], it["kind"]) for it in names]

    def get_form_objects(self) -> list[Reply]:
        return list(self._call("get_form_objects")["objects"])

    def get_object_attributes(self, x: int, y: int) -> Reply:
        return dict(self._call("get_object_attributes", x=x, y=y)["attributes"])

    def get_variable_attributes(self, name: str) -> Reply:
        return dict(self._call("get_variable_attributes", name=name)["attributes"])

    def get_table_attributes(self, name: str) -> Reply:
        return dict(self._call("get_table_attributes", name=name)["attributes"])

    def get_record_attributes(self) -> Reply:
        return dict(self._call("get_record_attributes")["attributes"])

    def write_form_definition(self) -> str:
        """Gives its `.flg` text."""
        return str(self._call("write_form_definition")["source"])

    def write_record_definition(self, processor: Processor | None = None) -> str:
        """Declares its record for a language: by default, for the form's own processor."""
        return str(self._call("write_record_definition", processor=processor)["text"])


def _of_area(area: Area) -> dict[str, int]:
    return Area(*area)._asdict()


def _of_form(attributes: FormAttributes) -> dict[str, Any]:
    area = attributes.get("area")
    return {**attributes, "area": _of_area(area)} if area else dict(attributes)
