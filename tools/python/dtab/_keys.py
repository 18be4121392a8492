# SPDX-License-Identifier: GPL-2.0 OR MIT
"""What an object means as keys, and the form that their results take.

Where an object has two plausible meanings, it is refused, and the message says how to ask
for each.  NumPy is imported only for an object that offers itself as a NumPy array.
"""

from __future__ import annotations

import io
import operator
import sys
from array import array
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import chain, islice
from math import prod
from numbers import Integral
from typing import Any, Literal, Protocol, SupportsIndex, TypeAlias

Key: TypeAlias = SupportsIndex | str | bytes | bytearray


class ArrayLike(Protocol):
    """A NumPy array, or something that gives one, such as a pandas Series."""

    def __array__(self) -> Any: ...
    def __len__(self) -> int: ...


Buffer: TypeAlias = "array[int] | memoryview"
Keys: TypeAlias = "Key | ArrayLike | Buffer | Iterable[Key | memoryview]"

# The type of a result, by its letter in the struct module.
Code: TypeAlias = Literal["?", "I", "Q"]
SIZES = {"?": 1, "I": 4, "Q": 8}

# So many objects are taken from an iterable at a time.  They should stay in the cache.
PIECE = 32768
PLAIN = (int, str, bytes)


def _is_numpy(thing: object, kind: str) -> bool:
    numpy = sys.modules.get("numpy")
    return numpy is not None and isinstance(thing, getattr(numpy, kind))


def _view(thing: Any) -> memoryview | None:
    try:
        return memoryview(thing)
    except TypeError:
        return None


def _is_byte_string(view: memoryview) -> bool:
    """A view of single bytes means what the object behind it means."""
    if view.ndim != 1 or view.format not in ("B", "c", "<c", ">c"):
        return False
    if view.format != "B" or not (isinstance(view.obj, array) or _is_numpy(view.obj, "ndarray")):
        return True
    if memoryview(view.obj).format != "B":
        raise TypeError("an array that was cast to bytes may be one string or many numbers; "
                        "give bytes(view) or list(view)")
    return False


def _single(thing: Any) -> int | str | bytes | None:
    """Return the key that an object is, or None if it is not one key."""
    if isinstance(thing, (str, bytes)):
        return thing
    if isinstance(thing, Integral):
        # NumPy counts its durations among the integers.
        return None if isinstance(thing, bool) or _is_numpy(thing, "timedelta64") \
            else operator.index(thing)
    if _is_numpy(thing, "void") and not thing.dtype.names:
        return bytes(thing)
    view = None if hasattr(thing, "__array__") else _view(thing)
    return view.tobytes() if view is not None and _is_byte_string(view) else None


def _name(thing: object) -> str:
    return "None" if thing is None else type(thing).__name__


def as_key(thing: object, index: int) -> int | str | bytes:
    if (key := _single(thing)) is None:
        raise TypeError(f"the key at index {index} must be an int, a str or bytes, "
                        f"not {_name(thing)}")
    return key


def as_weight(thing: object, index: int) -> int:
    if not isinstance(weight := _single(thing), int):
        raise TypeError(f"the weight at index {index} must be an int, not {_name(thing)}")
    return weight


class Source:
    """Keys or weights, sorted into an array of integers or an iterator over objects.

    The shape is () for a single one, and None for an iterable, whose length is not yet known.
    """

    form: Literal["one", "list", "numpy", "array", "view"]
    integers: memoryview | None = None
    objects: Iterator[object]
    shape: tuple[int, ...] | None = None
    taken = 0

    def __init__(self, given: Any, noun: str = "keys") -> None:
        if type(given) in (list, tuple):
            self.form, self.objects = "list", iter(given)
        elif (key := _single(given)) is not None:
            self.form, self.objects, self.shape = "one", iter((key,)), ()
        elif _is_numpy(given, "generic"):
            raise TypeError(f"{noun} cannot be {_name(given)}")
        elif hasattr(given, "__array__"):
            self._from_numpy(given, noun)
        elif (view := _view(given)) is not None:
            self.form = "array" if isinstance(given, array) else "view"
            self.integers, self.shape = view, view.shape
        else:
            self.form, self.objects = "list", self._iterate(given, noun)

    @staticmethod
    def _iterate(given: Any, noun: str) -> Iterator[object]:
        if isinstance(given, Mapping):
            raise TypeError(f"{noun} cannot be a mapping; give its keys() or its values()")
        if isinstance(given, io.IOBase):
            raise TypeError(f"{noun} cannot be a file, whose lines would keep their ends; "
                            "give (line.rstrip('\\n') for line in file)")
        try:
            objects: Iterator[object] = iter(given)
        except TypeError:
            kinds = "an int, a str, bytes" if noun == "keys" else "an int"
            raise TypeError(f"{noun} must be {kinds}, or an iterable or array of them, "
                            f"not {_name(given)}") from None
        return objects

    def _from_numpy(self, given: Any, noun: str) -> None:
        import numpy

        if hasattr(type(given), "columns"):
            raise TypeError(f"{noun} cannot be a table; give one of its columns")
        values = numpy.asarray(given)
        kind = values.dtype.kind
        self.form, self.shape = "numpy", values.shape
        if not values.size:
            # An empty list becomes an array of floats, which holds nothing to misread.
            self.objects = iter(())
        elif kind == "S":
            raise TypeError(
                "NumPy's byte strings lose the zero bytes at their ends; give .astype(object) "
                f"to hash them without, or .view('V{values.itemsize}') to hash every byte")
        elif kind not in "iuUTOV" or values.dtype.names:
            raise TypeError(f"an array of {noun} cannot have the dtype {values.dtype}")
        elif "numpy.ma" in sys.modules and sys.modules["numpy.ma"].is_masked(given) \
                and isinstance(given, numpy.ndarray):
            raise ValueError(f"some of the {noun} are masked; give .compressed() or .filled()")
        elif kind in "iu":
            self.integers = values.data
        else:
            self.objects = chain.from_iterable(values.flat[start:start + PIECE].tolist()
                                               for start in range(0, values.size, PIECE))

    def take(self, most: int) -> tuple[tuple[object, ...] | memoryview, int, int]:
        """Return the next few as the extension reads them, the first's index, and how many."""
        first = self.taken
        if self.integers is not None:
            self.taken = min(first + most, prod(self.shape or ()))
            return self.integers, first, self.taken - first
        piece = tuple(islice(self.objects, most))
        self.taken += len(piece)
        return piece, first, len(piece)


def _room(source: Source, code: Code) -> Any:
    """Make an array for the results, of the same sort and shape as the keys."""
    shape = source.shape or ()
    if source.form == "numpy":
        return sys.modules["numpy"].empty(shape, f"u{SIZES[code]}" if code != "?" else code)
    if source.form == "array":
        return array("B" if code == "?" else code, [0]) * prod(shape)
    raw = memoryview(bytearray(prod(shape) * SIZES[code]))
    # memoryview cannot make a shape that has a zero in it.
    return raw.cast(code, shape) if raw.nbytes else raw.cast(code)


def apply(keys: object, code: Code, call: Callable[..., Any], *arguments: object) -> Any:
    """Run a call of the extension over the keys.  It runs even if there are none."""
    if type(keys) in PLAIN:
        return call(((keys,), 0, None, as_key), *arguments)
    source = Source(keys)
    if source.form == "one":
        return call((tuple(source.objects), 0, None, as_key), *arguments)
    results = [] if source.form == "list" else _room(source, code)
    if source.integers is not None:
        call((source.integers, 0, results, as_key), *arguments)
        return results

    count = PIECE
    while count == PIECE:
        piece, first, count = source.take(PIECE)
        if source.form == "list":
            room = memoryview(bytearray(count * SIZES[code])).cast(code)
            call((piece, first, room, as_key), *arguments)
            results += room.tolist()
        else:
            call((piece, first, results.reshape(-1)[first:first + count], as_key), *arguments)
    return results
