# SPDX-License-Identifier: GPL-2.0 OR MIT
# A str is also an iterable of str, so the overloads overlap, and the first that fits is meant.
# mypy: disable-error-code="misc"
"""The classes Distinct and Counts."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Set
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, SupportsIndex, TypeVar, overload

from . import _core
from ._arguments import whole
from ._files import Path, naming, read_sketch, write_sketch
from ._function import Function, warn_if_picked
from ._keys import (ArrayLike, Arrow, Buffer, Derived, Key, Keys, apply, as_weight, source, warn,
                    warn_if_mixed)

if TYPE_CHECKING:
    import numpy
    from numpy.typing import NDArray

S = TypeVar("S", bound="_Sketch")


class Interval(NamedTuple):
    """The true count is from low to high, except with a chance of at most risk."""

    estimate: int
    low: int
    high: int
    risk: float


class Intervals(NamedTuple):
    """An Interval for each of many keys, as three lists or arrays.  The risk is that of each."""

    estimate: Any
    low: Any
    high: Any
    risk: float


class _Info(NamedTuple):
    k: int
    fingerprint: int
    size: int
    held: int
    rows: int
    width_bits: int
    total: int


def _core_of(function: Function) -> _core.Function:
    if not isinstance(function, Function):
        raise TypeError(f"a sketch takes a dtab.Function, not {type(function).__name__}")
    return function._core


class _Sketch:
    """What the two sketches share."""

    __slots__ = ("_core", "_function", "_had_size", "__weakref__")
    _KIND: ClassVar[int]
    _core: _core.Sketch
    _function: Function | None
    _had_size: int  # the largest size that a merge has given up without a warning yet

    @classmethod
    def from_bytes(cls: type[S], data: bytes | bytearray | memoryview,
                   function: Function | None = None) -> S:
        """Make a sketch from a saved one.  Without its function, it takes no keys."""
        sketch = cls.__new__(cls)
        sketch._core = _core.load(cls._KIND, None if function is None else _core_of(function),
                                  data if isinstance(data, bytes) else memoryview(data).tobytes())
        sketch._function, sketch._had_size = function, 0
        return sketch

    @classmethod
    def load(cls: type[S], path: Path, function: Function | None = None) -> S:
        """Read a saved sketch from a file.  Without its function, it takes no keys."""
        with naming(path):
            return cls.from_bytes(read_sketch(path), function)

    def to_bytes(self) -> bytes:
        """Return the sketch as "dtab merge" reads it.  That does not hold the seed."""
        self._check_keys()
        return self._core.save()

    def save(self, path: Path) -> None:
        """Write the sketch whole or not at all.  Only a sketch or an empty file is replaced."""
        self._check_keys()
        write_sketch(path, self._core.save())

    def merge(self: S, other: S) -> None:
        """Add the keys of another sketch of the same function, which stays as it is."""
        if not isinstance(other, _Sketch) or other._KIND != self._KIND:
            raise TypeError(f"cannot merge {type(other).__name__} into {type(self).__name__}")
        self._check_keys()
        other._check_keys()
        largest = max(self._info.size, self._had_size, other._info.size, other._had_size)
        self._core.merge(other._core)
        # Nothing is lost while the result still counts exactly.
        info = self._info
        widened = info.held == info.size < largest
        self._had_size = 0 if widened else largest
        if widened:
            warn(f"a merged sketch has the size {info.size}, so the interval is wider "
                 f"than at the size {largest}; make all sketches with one size")

    def clear(self) -> None:
        """Make the sketch empty."""
        self._core.clear()

    @property
    def function(self) -> Function | None:
        """The function, or None if the sketch was loaded without it."""
        return self._function

    @property
    def k(self) -> int:
        """The independence that the intervals rest on."""
        return self._info.k

    @property
    def fingerprint(self) -> str:
        """The fingerprint of the function."""
        return f"{self._info.fingerprint:016x}"

    @property
    def _info(self) -> _Info:
        return _Info(*self._core.describe())

    def _check_keys(self) -> None:
        warn_if_picked(self._core.suspicion())

    def _needed_function(self) -> Function:
        if self._function is None:
            raise ValueError("the sketch was loaded without its function, so it takes no keys; "
                             "load it with function=")
        return self._function

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self).from_bytes, (self.to_bytes(), self._function)


class Distinct(_Sketch):
    """Counts distinct keys by keeping the smallest hashes.  Threads may share it.

    The count is exact below size, and beyond that its error falls with the square root of size.
    It warns if its keys seem to be a sample by its own function, which it would miscount.
    """

    __slots__ = ()
    _KIND = _core.DTAB_SKETCH_DISTINCT

    def __init__(self, function: Function, size: SupportsIndex = 4096) -> None:
        self._core = _core.create(self._KIND, _core_of(function), whole("size", size, 0), 0, 0)
        self._function, self._had_size = function, 0

    @property
    def size(self) -> int:
        """The most hashes that it keeps.  A merge leaves the smaller of two sizes."""
        return self._info.size

    def add(self, keys: Keys) -> None:
        """Add all the keys or, if that fails, none."""
        self._needed_function()
        self._core.add(source(keys).column, warn_if_mixed)

    def estimate(self) -> int:
        """Return the number of distinct keys."""
        self._check_keys()
        return self._core.estimate()

    def interval(self, risk: float = 0.01) -> Interval:
        """Return the estimate, with an interval that is proved for every set of keys."""
        self._check_keys()
        return Interval(*self._core.interval(risk))

    def __repr__(self) -> str:
        return (f"<dtab.Distinct size={self.size}, estimate {self._core.estimate()}, "
                f"fingerprint {self.fingerprint}>")


class Counts(_Sketch):
    """A count-min sketch, whose estimates are never too low.  Threads may share it.

    It has rows of 2**width_bits counters.  The function needs a k above rows, and
    rows * width_bits is at most 64.
    """

    __slots__ = ()
    _KIND = _core.DTAB_SKETCH_COUNTS

    def __init__(self, function: Function, rows: SupportsIndex = 4,
                 width_bits: SupportsIndex = 16) -> None:
        self._core = _core.create(self._KIND, _core_of(function), 0, whole("rows", rows, 0),
                                  whole("width_bits", width_bits, 0))
        self._function, self._had_size = function, 0

    @property
    def rows(self) -> int:
        """How many counters a key adds to."""
        return self._info.rows

    @property
    def width_bits(self) -> int:
        """A row has 2**width_bits counters."""
        return self._info.width_bits

    @property
    def total(self) -> int:
        """The sum of all weights.  It stops at 2**64 - 1, and so does each counter."""
        return self._info.total

    def add(self, keys: Keys,
            weights: SupportsIndex | ArrayLike | Arrow | Iterable[SupportsIndex] | None = None
            ) -> None:
        """Add all the keys or, if that fails, none.

        The weights are one int for all keys, or one for each.  By default a key weighs 1.
        """
        self._needed_function()
        found = source(keys)
        if weights is None:
            return self._core.add(found.column, warn_if_mixed)
        weighed = source(weights, "weight", as_weight)
        if weighed.shape != ():
            if None not in (found.shape, weighed.shape) and found.shape != weighed.shape:
                raise ValueError(f"the keys have the shape {found.shape}, "
                                 f"but the weights have {weighed.shape}")
            # The keys() of a dict are a Set too, but they have the order of its values().
            if any(isinstance(given, Set) and not hasattr(given, "mapping")
                   for given in (keys, weights)):
                raise TypeError("a set has no order by which to pair keys with weights")
        self._core.add(found.column, warn_if_mixed, weighed.column, weighed.shape == ())

    @overload
    def estimate(self, keys: Buffer) -> Any: ...
    @overload
    def estimate(self, keys: ArrayLike) -> NDArray[numpy.uint64]: ...
    @overload
    def estimate(self, keys: Key) -> int: ...
    @overload
    def estimate(self, keys: Iterable[Key | memoryview]) -> list[int]: ...
    @overload
    def estimate(self, keys: Arrow | Derived) -> Any: ...

    def estimate(self, keys: Keys) -> Any:
        """Return the count of each key."""
        self._needed_function()
        return apply(keys, "Q", self._core.estimates)

    @overload
    def interval(self, keys: Buffer, risk: float = ...) -> Any: ...
    @overload
    def interval(self, keys: ArrayLike, risk: float = ...) -> Intervals: ...
    @overload
    def interval(self, keys: Key, risk: float = ...) -> Interval: ...
    @overload
    def interval(self, keys: Iterable[Key | memoryview], risk: float = ...) -> Intervals: ...
    @overload
    def interval(self, keys: Arrow | Derived, risk: float = ...) -> Any: ...

    def interval(self, keys: Keys, risk: float = 0.01) -> Any:
        """Return the count of each key, with its proved interval.

        The risk is that of one key, which was chosen without sight of the sketch.
        """
        estimates = self.estimate(keys)
        if isinstance(estimates, int):
            return Interval(*self._core.interval(risk, estimates))
        lows = apply(estimates, "Q", self._core.lows, risk)
        # An estimate is never too low, so it is its own upper end.
        highs = estimates.toreadonly() if isinstance(estimates, memoryview) \
            else copy.copy(estimates)
        return Intervals(estimates, lows, highs, self._core.interval(risk)[3])

    def __repr__(self) -> str:
        return (f"<dtab.Counts rows={self.rows}, width_bits={self.width_bits}, "
                f"total {self.total}, fingerprint {self.fingerprint}>")
