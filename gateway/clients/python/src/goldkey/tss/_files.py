"""Logical names, and the file that TSS$COPY_SCREEN writes."""

import itertools
import os


def logical(name: str) -> str | None:
    """A shell cannot export a name with a `$` in it, so `_` may stand for that."""
    name = name.upper()
    return os.environ.get(name) or os.environ.get(name.replace("$", "_")) or None


def translate(spec: "str | os.PathLike[str]") -> str:
    """`NAME`, `NAME:` or `FOLDER:FILE`, translated once. Anything else stands as it is."""
    if not isinstance(spec, str):
        return os.fspath(spec)
    name, _, file = spec.strip(" ").partition(":")
    value = logical(name)
    if value is None:
        return spec.strip(" ")
    return os.path.join(value, file) if file else value


def write_copy(path: str, screen: str, append: bool) -> None:
    """A file that is not appended to is kept as `NAME;1`, `NAME;2` and so on, as on VMS."""
    if not append and os.path.isfile(path) and not os.path.islink(path):
        versions = (f"{path};{version}" for version in itertools.count(1))
        os.rename(path, next(old for old in versions if not os.path.exists(old)))
    with open(path, "a", encoding="utf-8") as file:
        page_break = "\f" if os.fstat(file.fileno()).st_size else ""
        file.write(f"{page_break}{screen.rstrip()}\n")
