"""Goldkey from Python. `goldkey.drive` scripts a terminal session."""

from . import drive

__all__ = ["drive"]
