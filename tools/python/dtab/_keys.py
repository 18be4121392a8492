# SPDX-License-Identifier: GPL-2.0 OR MIT
"""What an object means as keys, and the form that their results take.

Where an object has two plausible meanings, it is refused, and the message says how to ask
for each.  NumPy is imported only for an object that offers itself as a NumPy array.
"""

from __future__ import annotations

import io
import operator
import sys
import warnings
from abc import ABC, abstractmethod
from array import array
from collections.abc import Callable, Iterable, Mapping, Sized
from importlib.util import find_spec
from math import prod
from numbers import Integral, Real
from typing import Any, Literal, NamedTuple, Protocol, SupportsIndex, TypeAlias

from . import _core

# Only now, after the extension was imported, has Python decided whether it runs with the GIL.
if not getattr(sys, "_is_gil_enabled", lambda: True)():
    raise ImportError("dtab needs the GIL; run Python without PYTHON_GIL=0 and -X gil=0")

Key: TypeAlias = SupportsIndex | str | bytes | bytearray


class ArrayLike(Protocol):
    """A NumPy array, or something that gives one, such as a pandas Series."""

    def __array__(self) -> Any: ...
    def __len__(self) -> int: ...


class ArrowArray(Protocol):
    def __arrow_c_array__(self) -> object: ...


class ArrowStream(Protocol):
    def __arrow_c_stream__(self) -> object: ...


Form: TypeAlias = Literal["one", "list", "numpy", "array", "view"]


class Source(NamedTuple):
    """Values to be read once, and the form and shape that their results take.

    The shape is () for a single value.  It is None for a list, whose length is not yet known.
    """

    column: _core.Column
    form: Form
    shape: tuple[int, ...] | None


class Derived(ABC):
    """Keys that this package makes from other columns, as they are read."""

    @abstractmethod
    def _source(self) -> Source:
        """Start to read them."""


Buffer: TypeAlias = "array[int] | memoryview"
Arrow: TypeAlias = ArrowArray | ArrowStream
Keys: TypeAlias = "Key | ArrayLike | Buffer | Arrow | Derived | Iterable[Key | memoryview]"
# A memoryview is contiguous here, and stands for its bytes.
Value: TypeAlias = int | str | bytes | memoryview
Convert: TypeAlias = Callable[[object, str, int], Value]

# The type of a result, by its letter in the struct module.
Code: TypeAlias = Literal["?", "I", "Q"]
SIZES = {"?": 1, "I": 4, "Q": 8}

PLAIN = (int, str, bytes)
SEVERAL = "give one column, or several to dtab.fields()"


def _is(thing: object, module: str, kind: str) -> bool:
    """An object cannot be of a class whose module nobody has imported."""
    return isinstance(thing, getattr(sys.modules.get(module), kind, ()))


def _view(thing: Any) -> memoryview | None:
    try:
        return memoryview(thing)
    except TypeError:
        return None


def _is_byte_string(view: memoryview) -> bool:
    """A view of single bytes means what the object behind it means."""
    if view.format == "b":
        return _is(view.obj, "pyarrow", "Buffer") or _is(view.obj, "pyarrow", "Scalar")
    if view.ndim != 1 or view.format not in ("B", "c", "<c", ">c"):
        return False
    if view.format != "B" or not (isinstance(view.obj, array) or _is(view.obj, "numpy", "ndarray")):
        return True
    if memoryview(view.obj).format != "B":
        raise TypeError("an array that was cast to bytes may be one string or many numbers; "
                        "give bytes(view) or list(view)")
    return False


def _is_scalar(thing: object) -> bool:
    """Every Arrow library gives its scalars this method."""
    return hasattr(type(thing), "as_py")


def _single(thing: Any) -> Value | None:
    """Return the key that an object is, or None if it is not one key."""
    if isinstance(thing, (str, bytes)):
        return thing
    if isinstance(thing, Integral):
        # NumPy counts its durations among the integers.
        return None if isinstance(thing, bool) or _is(thing, "numpy", "timedelta64") \
            else operator.index(thing)
    if _is_scalar(thing):
        extension = getattr(getattr(thing, "type", None), "extension_name", None)
        if extension is None:
            return _single(thing.as_py())
        # The same two are refused in a column.
        return None if extension in ("arrow.bool8", "pandas.period") else _single(thing.value)
    if _is(thing, "numpy", "void") and not thing.dtype.names:
        return bytes(thing)
    view = None if hasattr(thing, "__array__") else _view(thing)
    if view is None or not _is_byte_string(view):
        return None
    return view if view.c_contiguous else view.tobytes()


def _is_missing(thing: Any) -> bool:
    if _is_scalar(thing):
        return thing.as_py() is None
    marks = ("pandas", "NA"), ("pandas", "NaT"), ("numpy.ma", "masked")
    # Only NaN differs from itself.
    return thing is None or isinstance(thing, Real) and bool(thing != thing) \
        or any(thing is getattr(sys.modules.get(module), mark, None) for module, mark in marks)


def _refusal(thing: object, noun: str, index: int, kinds: str) -> TypeError:
    if _is_missing(thing):
        return TypeError(f"the {noun} at index {index} is missing ({thing})")
    several = noun == "key" and (isinstance(thing, (tuple, Mapping)) or _is(thing, "numpy", "void"))
    return TypeError(f"the {noun} at index {index} must be {kinds}, not {type(thing).__name__}"
                     + (f"; {SEVERAL}" if several else ""))


def as_key(thing: object, noun: str, index: int) -> Value:
    if (key := _single(thing)) is None:
        raise _refusal(thing, noun, index, "an int, a str or bytes")
    return key


def as_weight(thing: object, noun: str, index: int) -> int:
    if not isinstance(weight := _single(thing), int):
        raise _refusal(thing, noun, index, "an int")
    return weight


def source(given: Any, noun: str = "key", convert: Convert = as_key) -> Source:
    """Start to read any object as keys, or as whatever else the noun names in messages.

    convert() gets each element that is not an int, a str or bytes, with the noun and its index.
    """
    if type(given) in (list, tuple):
        return Source(_core.objects(given, noun, convert), "list", None)
    if isinstance(given, Derived):
        return given._source()
    if (key := _single(given)) is not None:
        return Source(_core.objects((key,), noun, convert), "one", ())
    if _is_scalar(given) or _is_missing(given) or _is(given, "numpy", "generic"):
        return Source(_core.objects((convert(given, noun, 0),), noun, convert), "one", ())
    if hasattr(type(given), "columns") and (hasattr(given, "__array__") or _arrow(given)):
        raise TypeError(f"{noun}s cannot be a table; {SEVERAL}")
    if export := _arrow(given):
        return _from_arrow(given, export, noun, convert)
    if hasattr(given, "__array__"):
        return _from_numpy(given, noun, convert)
    if (view := _view(given)) is not None:
        return Source(_core.integers(view, noun), "array" if isinstance(given, array) else "view",
                      view.shape)
    return Source(_core.objects(_iterate(given, noun), noun, convert), "list", None)


def _iterate(given: Any, noun: str) -> Iterable[object]:
    if isinstance(given, Mapping):
        raise TypeError(f"{noun}s cannot be a mapping; give its keys() or its values()")
    if isinstance(given, io.IOBase):
        raise TypeError(f"{noun}s cannot be a file, whose lines would keep their ends; "
                        "give (line.rstrip('\\n') for line in file)")
    try:
        objects: Iterable[object] = iter(given)
    except TypeError:
        kinds = "an int" if noun == "weight" else "an int, a str, bytes"
        raise TypeError(f"{noun}s must be {kinds}, or an iterable or array of them, "
                        f"not {type(given).__name__}") from None
    return objects


def _arrow(given: Any) -> Callable[[], object] | None:
    """Return the method that exports a column, if Arrow is how the column is stored."""
    if _is(given, "pandas", "Series") or _is(given, "pandas", "Index"):
        # pandas would export any other column too, by converting all of it with pyarrow.
        if not hasattr(given.dtype, "storage"):
            return None
        given = given.array
    if _is(given, "pandas.arrays", "ArrowExtensionArray"):
        given = given.__arrow_array__()
    # NumPy reads these two: polars would export the objects' addresses, and runs need decoding.
    if _is(getattr(given, "dtype", None), "polars", "Object") \
            or _is(getattr(given, "type", None), "pyarrow", "RunEndEncodedType"):
        return None
    return getattr(given, "__arrow_c_array__", None) or getattr(given, "__arrow_c_stream__", None)


def _from_arrow(given: Any, export: Callable[[], object], noun: str, convert: Convert) -> Source:
    length = len(given) if isinstance(given, Sized) else None
    # The type of an empty column is often an accident, and there is nothing to misread.
    column = _core.objects((), noun, convert) if length == 0 else _core.arrow(export(), noun)
    if length is not None and hasattr(given, "__array__") \
            and (sys.modules.get("numpy") or find_spec("numpy")):
        return Source(column, "numpy", (length,))
    return Source(column, "list", None)


def _from_numpy(given: Any, noun: str, convert: Convert) -> Source:
    import numpy

    values = numpy.asarray(given)
    kind = values.dtype.kind
    if not values.size:
        # An empty list becomes an array of floats, which holds nothing to misread.
        column = _core.objects((), noun, convert)
    elif kind == "S":
        raise TypeError(
            "NumPy's byte strings lose the zero bytes at their ends; give .astype(object) "
            f"to hash them without, or .view('V{values.itemsize}') to hash every byte")
    elif kind == "f" and (gaps := numpy.isnan(values)).any():
        # This is what pandas makes of integers among which some are missing.
        raise TypeError(f"the {noun} at index {gaps.argmax()} is missing")
    elif kind not in "iuUTOV" or values.dtype.names:
        raise TypeError(f"an array of {noun}s cannot have the dtype {values.dtype}"
                        + (f"; {SEVERAL}" if values.dtype.names else ""))
    elif _is(given, "numpy.ma", "MaskedArray") and given.mask.any():
        raise ValueError(f"the {noun} at index {given.mask.argmax()} is missing (masked); "
                         "give .compressed() or .filled()")
    elif kind in "iu":
        column = _core.integers(values.data, noun)
    else:
        # flat is the faster for objects, but would wrap each string in one of NumPy's scalars.
        objects: Any = values.flat if kind == "O" else map(values.item, range(values.size))
        column = _core.objects(objects, noun, convert)
    return Source(column, "numpy", values.shape)


def _room(keys: Source, code: Code) -> Any:
    """Make a place for the results, of the same sort and shape as the keys."""
    shape = keys.shape or ()
    if keys.form in ("one", "list"):
        return None if keys.form == "one" else []
    if keys.form == "numpy":
        import numpy

        return numpy.empty(shape, f"u{SIZES[code]}" if code != "?" else code)
    if keys.form == "array":
        return array("B" if code == "?" else code, [0]) * prod(shape)
    raw = memoryview(bytearray(prod(shape) * SIZES[code]))
    # memoryview cannot make a shape that has a zero in it.
    return raw.cast(code, shape) if raw.nbytes else raw.cast(code)


def warn(message: str) -> None:
    """Blame the line that called the package."""
    level = 1
    while sys._getframe(level).f_globals.get("__package__") == __package__ \
            and sys._getframe(level).f_back:
        level += 1
    warnings.warn(message, RuntimeWarning, stacklevel=level + 1)


def warn_if_mixed(keys: _core.Column) -> None:
    if keys.mixed():
        warn("the keys mix ints with strings of digits, and 7 is another key than '7'; "
             "convert them all to one type")


def apply(keys: object, code: Code, call: Callable[..., Any], *arguments: object) -> Any:
    """Run a call of the extension over the keys.  It runs even if there are none."""
    if type(keys) in PLAIN:
        return call((keys, None), *arguments)
    found = source(keys)
    results = _room(found, code)
    result = call((found.column, results), *arguments)
    warn_if_mixed(found.column)
    return result if results is None else results
