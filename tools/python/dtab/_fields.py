# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Keys from typed columns, as the command makes them with --field."""

from __future__ import annotations

from collections.abc import Mapping, Set, Sized
from functools import partial
from typing import Any

from . import _core
from ._keys import Derived, Source, Value, _is, as_key, source, warn

# The objects that print as a value of a type.
CLASSES = {"uuid": [("uuid", "UUID")],
           "ip": [("ipaddress", "IPv4Address"), ("ipaddress", "IPv6Address")]}


def _as_value(kind: str, thing: object, noun: str, index: int) -> Value:
    if any(_is(thing, module, name) for module, name in CLASSES.get(kind, ())):
        return str(thing)
    return as_key(thing, noun, index)


def _open(number: int, pair: Any) -> Source:
    """Start to read a column.  It must have an order, and be there to be read again."""
    if not isinstance(pair, (tuple, list)) or len(pair) != 2 or not isinstance(pair[1], str):
        raise TypeError(f"column {number} must be a pair of its values and the name of a type, "
                        "such as (ids, 'u64')")
    values, kind = pair
    if not isinstance(values, Sized) or isinstance(values, (str, bytes, bytearray, Set, Mapping)):
        raise TypeError(f"column {number} must be a sequence, not {type(values).__name__}")
    name = getattr(values, "name", None)
    label = f"column {number} ({name})" if name and isinstance(name, str) else f"column {number}"
    found = source(values, f"{label} value", partial(_as_value, kind))
    if found.shape is not None and len(found.shape) != 1:
        raise TypeError(f"{label} must have one dimension, not {len(found.shape)}")
    return found


class Fields(Derived):
    """The keys that dtab.fields() stands for.  They are made anew each time they are used."""

    def __init__(self, pairs: tuple[tuple[Sized, str], ...]) -> None:
        self._pairs = pairs

    def __len__(self) -> int:
        return len(self._pairs[0][0])

    def __repr__(self) -> str:
        return f"<dtab.fields of {','.join(kind for _, kind in self._pairs)}, {len(self)} rows>"

    def _source(self) -> Source:
        sources = [_open(number, pair) for number, pair in enumerate(self._pairs, 1)]
        column = _core.join_fields(
            tuple((found.column, kind) for found, (_, kind) in zip(sources, self._pairs)), "key")
        for number, (values, _) in enumerate(self._pairs, 1):
            if len(values) != len(self):
                raise ValueError(f"column {number} has the length {len(values)}, "
                                 f"but column 1 has {len(self)}")
        if any(found.form == "numpy" for found in sources):
            return Source(column, "numpy", (len(self),))
        return Source(column, "list", None)


def fields(*columns: tuple[Sized, str]) -> Fields:
    """Return the keys that the command makes of these columns, for any method that takes keys.

        dtab.fields((tenants, "uuid"), (users, "u64"))      # as --field tenant:uuid,user:u64

    The types are text, hex, ip, mac, uuid, u8, u16, u32, u64 and i64.  Text is read as the
    command reads it, and an int is its value.  Every row is checked now, but none is copied.
    """
    keys = Fields(columns)
    if spaced := _core.check_fields(keys._source().column):
        warn(f"the {spaced[0]} at index {spaced[1]} has a space at an end, and is hashed with it; "
             "the command drops such spaces unless the column is quoted, so strip them to match")
    return keys
