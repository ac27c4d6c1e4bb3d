"""Records as dicts, as bytes, or as the data classes that `goldkey export` writes."""

import dataclasses
import datetime
import decimal
import json
from typing import Any


def field(key: str, kind: type, *counts: int, initial: str = "", variant: bool = False) -> Any:
    """A field of an exported class. `counts` are an array's, and `initial` is JSON."""

    def make(counts: tuple[int, ...]) -> Any:
        if counts:
            return [make(counts[1:]) for _ in range(counts[0])]
        if initial:
            return _from_json(kind, 0, json.loads(initial, parse_float=decimal.Decimal))
        return None if kind is datetime.datetime else kind()

    return dataclasses.field(
        default_factory=lambda: None if variant else make(counts),
        metadata={"key": key, "kind": kind, "depth": len(counts)},
    )


def to_json(value: Any) -> Any:
    """For whatever `json` cannot write by itself."""
    if dataclasses.is_dataclass(value):
        members = ((_key(it), getattr(value, it.name)) for it in dataclasses.fields(value))
        return {key: member for key, member in members if member is not None}
    if isinstance(value, decimal.Decimal):
        return str(value)
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, complex):
        return [value.real, value.imag]
    if isinstance(value, bytearray):
        return value.hex()
    raise TypeError(f"a record cannot hold a {type(value).__name__}")


def is_record(value: object) -> bool:
    is_instance = dataclasses.is_dataclass(value) and not isinstance(value, type)
    return is_instance or isinstance(value, dict | bytearray)


def store(record: Any, reply: Any) -> None:
    if isinstance(record, bytearray):
        record[:] = bytes.fromhex(reply)
    elif isinstance(record, dict):
        record.clear()
        record.update(reply)
    else:
        for member in dataclasses.fields(record):
            kind, depth = member.metadata.get("kind"), member.metadata.get("depth", 0)
            setattr(record, member.name, _from_json(kind, depth, reply.get(_key(member))))


def _key(member: "dataclasses.Field[Any]") -> str:
    return str(member.metadata.get("key", member.name.upper()))


def _from_json(kind: Any, depth: int, value: Any) -> Any:
    if value is None or kind is None:
        return value
    if depth:
        return [_from_json(kind, depth - 1, element) for element in value]
    if kind is datetime.datetime:
        # Before 3.11, Python reads only three or six decimal places.
        seconds, _, fraction = value.partition(".")
        return datetime.datetime.fromisoformat(f"{seconds}.{fraction:0<6.6}")
    if kind is complex:
        return complex(*map(float, value))
    if dataclasses.is_dataclass(kind) and isinstance(kind, type):
        record = kind()
        store(record, value)
        return record
    return kind(value)
