"""What the terminal showed at one moment."""

from __future__ import annotations

import json
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

from ._errors import Mismatch

Attribute = Literal["bold", "underline", "blink", "reverse"]

_LAST = 65535
# What comes before a screen's last member. In a string, each quote would have a backslash.
_LINES = ',"lines":'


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
        return _full_name(self.name, self.subscripts)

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
    Only a `Session` makes one.
    """

    def __init__(self, encoded: str) -> None:
        self._encoded = encoded
        self._decoded: dict[str, Any] | None = None

    @property
    def size(self) -> tuple[int, int]:
        """Its rows and columns."""
        return self._described()["rows"], self._described()["columns"]

    @cached_property
    def lines(self) -> tuple[str, ...]:
        """Every row, without trailing blanks."""
        return tuple(line["text"] for line in self._described_lines)

    @property
    def cursor(self) -> tuple[int, int]:
        """The cursor's row and column."""
        cursor = self._described()["cursor"]
        return cursor["row"], cursor["column"]

    @property
    def cursor_visible(self) -> bool:
        return bool(self._described()["cursor"]["visible"])

    @property
    def lights(self) -> tuple[bool, ...]:
        """The keyboard's lights, L1 to L4."""
        return tuple(self._described()["lights"])

    @property
    def bells(self) -> int:
        """How often the bell has rung since `Condition.bell` last held."""
        return int(self._described()["bells"])

    @property
    def message(self) -> str:
        """The text of Goldkey's message line, or of another host's bottom line."""
        return str(self._described()["message"])

    @property
    def form(self) -> str | None:
        """The name of the form that is showing."""
        name: str | None = self._described()["form"]
        return name

    @property
    def focus(self) -> str | None:
        """The full name of the field that the operator is in."""
        name: str | None = self._described()["focus"]
        return name

    @cached_property
    def fields(self) -> tuple[Field, ...]:
        return tuple(map(_field, self._described()["fields"] or ()))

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
        for span in self._described_lines[row - 1]["spans"]:
            if 0 <= column - span["column"] < span["width"]:
                return Style(frozenset(span["attributes"]), span["foreground"], span["background"])
        return Style()

    def field(self, name: str) -> Field:
        """The field `NAME` or `NAME[3]`, in any letter case."""
        wanted = name.upper().replace(" ", "")
        for entry in self._described()["fields"] or ():
            if _full_name(entry["name"], entry["subscripts"]).upper() == wanted:
                return _field(entry)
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

    def _described(self) -> dict[str, Any]:
        """All but the lines. Most screens are never looked at, so none is decoded until then."""
        if self._decoded is None:
            self._decoded = json.loads(self._encoded.partition(_LINES)[0] + "}")
        return self._decoded

    @cached_property
    def _described_lines(self) -> list[dict[str, Any]]:
        lines: list[dict[str, Any]] = json.loads(self._encoded.partition(_LINES)[2][:-1])
        return lines

    def _padded(self) -> list[str]:
        return [line + " " * (self.size[1] - len(_cells(line))) for line in self.lines]


def _full_name(name: str, subscripts: Sequence[int]) -> str:
    return f"{name}[{','.join(map(str, subscripts))}]" if subscripts else name


def _field(entry: Mapping[str, Any]) -> Field:
    place = entry["row"], entry["column"], entry["width"]
    return Field(entry["name"], tuple(entry["subscripts"]), *place, entry["text"], entry["value"])


def _cells(line: str) -> list[str]:
    """One item for each column. The right half of a wide character is empty."""
    cells = []
    for character in line:
        is_wide = unicodedata.east_asian_width(character) in ("W", "F")
        cells += [character, ""] if is_wide else [character]
    return cells
