"""Where the `goldkey` binary is."""

import os

MISSING = "put goldkey on the path, or name it in GOLDKEY_BINARY"


def binary() -> str:
    return os.environ.get("GOLDKEY_BINARY") or "goldkey"
