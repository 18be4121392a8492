# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Saved sketches in files."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeAlias

from . import _core

Path: TypeAlias = "str | bytes | os.PathLike[str] | os.PathLike[bytes]"


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Put the file's name before what is wrong with its contents."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{os.fsdecode(path)}: {error}") from None


def read_sketch(path: Path) -> bytes:
    """The head tells the length, so an endless input does no harm."""
    with open(os.fspath(path), "rb") as file:
        head = file.read(_core.DTAB_SKETCH_HEAD_BYTES)
        # One byte more shows whether anything follows.
        return head + file.read(_core.saved_length(head) + 1 - len(head))


def write_sketch(path: Path, saved: bytes) -> None:
    _core.write_sketch(os.fsdecode(path), saved)
