"""What the terminal showed at one moment."""

from __future__ import annotations

import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from ._errors import Mismatch

Attribute = Literal["bold", "underline", "blink", "reverse"]

_LAST = 65535


class Region(NamedTuple):
    """A rectangle, with its edges included."""

    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def rows(cls, first: int, last: int | None = None) -> Region:
        """Whole rows."""
        return cls(first, 1, first if last is None else last, _LAST)

    @classmethod
    def at(cls, row: int, column: int) -> Region:
        """One cell."""
        return cls(row, column, row, column)


@dataclass(frozen=True)
class Field:
    """One field, or one entry of an indexed or scrolled field, that is on the screen."""

    name: str
    subscripts: tuple[int, ...]
    row: int
    column: int
    width: int
    text: str
    """As shown, without fill: `VT-0220`. A hidden field's is empty."""
    value: str
    """Without the picture's markers too: `VT0220`."""

    @property
    def full_name(self) -> str:
        """`NAME`, or `NAME[3]`."""
        subscripts = ",".join(map(str, self.subscripts))
        return f"{self.name}[{subscripts}]" if subscripts else self.name

    @property
    def region(self) -> Region:
        return Region(self.row, self.column, self.row, self.column + self.width - 1)


@dataclass(frozen=True)
class Style:
    """How a cell looks. A colour is an index, `#rrggbb`, or `None` for the default."""

    attributes: frozenset[Attribute] = frozenset()
    foreground: int | str | None = None
    background: int | str | None = None


class Screen:
    """What the terminal showed at one moment. `"text" in screen` searches it.

    It knows the form and its fields only if it was taken as Goldkey answered a barrier.
    """

    def __init__(self, described: Mapping[str, Any]) -> None:
        self.size: tuple[int, int] = (described["rows"], described["columns"])
        self.lines: tuple[str, ...] = tuple(line["text"] for line in described["lines"])
        self.cursor: tuple[int, int] = (described["cursor"]["row"], described["cursor"]["column"])
        self.cursor_visible: bool = described["cursor"]["visible"]
        self.lights: tuple[bool, ...] = tuple(described["lights"])
        self.bells: int = described["bells"]
        self.message: str = described["message"]
        self.form: str | None = described["form"]
        self.focus: str | None = described["focus"]
        self.fields: tuple[Field, ...] = tuple(map(_field, described["fields"] or ()))
        self._spans = [line["spans"] for line in described["lines"]]

    @property
    def text(self) -> str:
        """Every row, without trailing blanks, and ended by a line feed."""
        return "".join(line + "\n" for line in self.lines)

    def text_in(self, region: Region) -> str:
        """The rows of `region`, without trailing blanks, and with line feeds between them."""
        top, left, bottom, right = region
        rows = (_cells(line)[max(left - 1, 0) : right] for line in self.lines)
        return "\n".join(["".join(row).rstrip() for row in rows][max(top - 1, 0) : bottom])

    def style(self, row: int, column: int) -> Style:
        if not (1 <= row <= self.size[0] and 1 <= column <= self.size[1]):
            raise IndexError(f"{row},{column} is off the screen")
        for span in self._spans[row - 1]:
            if 0 <= column - span["column"] < span["width"]:
                return Style(frozenset(span["attributes"]), span["foreground"], span["background"])
        return Style()

    def field(self, name: str) -> Field:
        """The field `NAME` or `NAME[3]`, in any letter case."""
        for field in self.fields:
            if field.full_name.upper() == name.upper().replace(" ", ""):
                return field
        names = ", ".join(dict.fromkeys(field.name for field in self.fields)) or "none"
        if entries := self.entries(name.partition("[")[0]):
            names = " to ".join(dict.fromkeys([entries[0].full_name, entries[-1].full_name]))
        raise Mismatch(f"the screen has no field {name}; it has {names}")

    def entries(self, name: str) -> list[Field]:
        """The entries of an indexed or scrolled field that are on the screen."""
        return [field for field in self.fields if field.name.upper() == name.upper()]

    def __contains__(self, text: str) -> bool:
        return any(text in line for line in self._padded())

    def __str__(self) -> str:
        edge = f"    +{'-' * self.size[1]}+"
        rows = (f"{number:3} |{line}|" for number, line in enumerate(self._padded(), 1))
        place = "".join(
            [f", in {self.focus}" * bool(self.focus), f", on {self.form}" * bool(self.form)]
        )
        row, column = self.cursor
        return "\n".join([edge, *rows, edge, f"    The cursor is at {row},{column}{place}."])

    def __repr__(self) -> str:
        return f"<Screen {self.size[0]}x{self.size[1]} form={self.form} message={self.message!r}>"

    def _padded(self) -> list[str]:
        return [line + " " * (self.size[1] - len(_cells(line))) for line in self.lines]


def _field(described: Mapping[str, Any]) -> Field:
    rest = (described[member] for member in ("row", "column", "width", "text", "value"))
    return Field(described["name"], tuple(described["subscripts"]), *rest)


def _cells(line: str) -> list[str]:
    """One item for each column. The right half of a wide character is empty."""
    cells = []
    for character in line:
        is_wide = unicodedata.east_asian_width(character) in ("W", "F")
        cells += [character, ""] if is_wide else [character]
    return cells
