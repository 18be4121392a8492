# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Saved sketches in files.  A file is replaced as a whole or not at all."""

from __future__ import annotations

import errno
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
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


def _check_replaceable(name: str) -> None:
    """Only an earlier sketch is replaced.  Anything else may be the keys, or the function."""
    with open(name, "r+b") as file:
        head = file.read(_core.DTAB_SKETCH_HEAD_BYTES)
    try:
        if head:
            _core.saved_length(head)
    except ValueError:
        raise FileExistsError(errno.EEXIST, "the file holds something other than a sketch",
                              name) from None


def _replace(target: str, mode: int | None, saved: bytes) -> None:
    draft = os.path.join(os.path.dirname(target), f".dtab-{os.urandom(8).hex()}")
    try:
        with open(draft, "xb") as file:
            if mode is not None:
                # Some file systems have no modes.
                with suppress(OSError):
                    os.fchmod(file.fileno(), mode & 0o777)
            file.write(saved)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    except BaseException:
        with suppress(OSError):
            os.unlink(draft)
        raise


def write_sketch(path: Path, saved: bytes) -> None:
    name = os.fsdecode(path)
    try:
        mode = os.stat(name).st_mode
    except FileNotFoundError:
        if os.path.islink(name) or not os.path.basename(name):
            raise
        mode = None
    if mode is not None and not stat.S_ISREG(mode):
        # A pipe or a device cannot be replaced, and takes the bytes as they come.
        with open(name, "wb") as file:
            file.write(saved)
        return
    if mode is not None:
        _check_replaceable(name)
    try:
        _replace(os.path.realpath(name), mode, saved)
    except OSError as error:
        raise OSError(error.errno, error.strerror, name) from None
