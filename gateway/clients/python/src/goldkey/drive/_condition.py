"""What may be true of a screen."""

from __future__ import annotations

from collections.abc import Sequence

from ._screen import Attribute, Region


class Condition:
    """Something to wait for or to expect. `~a` is its opposite, and `a | b` is either.

    Where texts must be equal, blanks at their ends do not count. Make one with the static
    methods, never with `Condition(...)`.
    """

    def __init__(self, kind: str, /, **members: object) -> None:
        self._sent = {"is": kind, **members}

    @staticmethod
    def text(text: str, within: Region | None = None, ignoring: Sequence[Region] = ()) -> Condition:
        """Some row holds `text`."""
        return Condition("text", text=text, within=within, ignoring=list(ignoring))

    @staticmethod
    def pattern(
        pattern: str, within: Region | None = None, ignoring: Sequence[Region] = ()
    ) -> Condition:
        """A regular expression, with no look-around, matches. `^` and `$` are a row's ends."""
        return Condition("pattern", pattern=pattern, within=within, ignoring=list(ignoring))

    @staticmethod
    def snapshot(
        text: str, within: Region | None = None, ignoring: Sequence[Region] = ()
    ) -> Condition:
        """The screen's text is `text`. What is ignored counts as blank."""
        return Condition("snapshot", text=text, within=within, ignoring=list(ignoring))

    @staticmethod
    def line(row: int, text: str) -> Condition:
        """A whole row is `text`."""
        return Condition("line", row=row, text=text)

    @staticmethod
    def message(text: str) -> Condition:
        """Goldkey's message line, or another host's bottom line, is `text`."""
        return Condition("message", text=text)

    @staticmethod
    def cursor(within: Region) -> Condition:
        return Condition("cursor", within=within)

    @staticmethod
    def attribute(name: Attribute, within: Region) -> Condition:
        """Every cell has the attribute. The opposite is that none has."""
        return Condition("attribute", name=name, within=within)

    @staticmethod
    def light(number: int) -> Condition:
        """The keyboard's light, 1 to 4, is on."""
        return Condition("light", number=number)

    @staticmethod
    def bell() -> Condition:
        """The bell has rung since this last held."""
        return Condition("bell")

    @staticmethod
    def form(name: str) -> Condition:
        return Condition("form", name=name)

    @staticmethod
    def field(name: str, text: str) -> Condition:
        """The field's text or its value is `text`."""
        return Condition("field", name=name, text=text)

    @staticmethod
    def focus(name: str) -> Condition:
        """The operator is in this field."""
        return Condition("focus", name=name)

    def __invert__(self) -> Condition:
        return Condition("not", condition=self._sent)

    def __or__(self, other: Condition) -> Condition:
        return Condition("any", conditions=[*self._choices(), *other._choices()])

    def __bool__(self) -> bool:
        raise TypeError("a Condition is for wait() or expect(); join them with | and ~")

    def __repr__(self) -> str:
        return f"<Condition {self._sent}>"

    def _choices(self) -> list[object]:
        choices = self._sent.get("conditions")
        return choices if isinstance(choices, list) else [self._sent]
