# SPDX-License-Identifier: GPL-2.0 OR MIT
# A str is also an iterable of str, so the overloads overlap, and the first that fits is meant.
# mypy: disable-error-code="misc"
"""The class Function."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, NamedTuple, SupportsIndex, TypeVar, overload

from . import _core
from ._arguments import U64_MAX, Seed, Share, Weights, rate_text, seed_text, weights_text, whole
from ._files import Path, naming
from ._keys import PLAIN, ArrayLike, Arrow, Buffer, Code, Derived, Key, Keys, apply, warn

if TYPE_CHECKING:
    import numpy
    from numpy.typing import NDArray

F = TypeVar("F", bound="Function")


class _Info(NamedTuple):
    scheme: str
    k: int
    key_bits: int
    hash_bits: int
    shape: tuple[int, int, int, int]
    table_bytes: int
    fingerprint: int


def warn_if_picked(suspicion: str | None) -> None:
    if suspicion:
        warn(f"{suspicion}; use another function")


def _decide(keys: Keys, code: Code, call: Callable[..., Any], argument: object) -> Any:
    if type(keys) in PLAIN:
        return apply(keys, code, call, argument, None)
    watch = _core.watch()
    results = apply(keys, code, call, argument, watch)
    warn_if_picked(_core.suspicion(watch))
    return results


class Function:
    """A seeded, k-independent hash function.  It never changes, so threads may share it.

    The arguments and their defaults are those of "dtab new": the scheme word, k = 100, and a
    seed that is drawn afresh.  A seed is the text that "dtab seed" prints, an int below 2**64,
    or 32 bytes.  The shape, for the scheme double, is (chars, in_bits, out_bits, derived).

    The methods take one key or many.  A key is an int, a str or bytes.  One key gives one
    result, an array gives an array of the same shape, and any other iterable gives a list.
    """

    __slots__ = ("_core", "_info", "__weakref__")

    def __init__(self, scheme: str | None = None, k: SupportsIndex | None = None,
                 seed: Seed | None = None, *, key_bits: SupportsIndex | None = None,
                 hash_bits: SupportsIndex | None = None,
                 shape: tuple[int, int, int, int] | None = None,
                 max_bytes: SupportsIndex | None = None) -> None:
        if scheme is None:
            scheme = "double" if shape is not None else "fastest" if key_bits == 32 else "word"
        if not isinstance(scheme, str):
            raise TypeError(f"scheme must be a str, not {type(scheme).__name__}")
        if shape is not None and len(shape) != 4:
            raise ValueError("a shape is (chars, in_bits, out_bits, derived)")
        self._adopt(_core.plan(
            scheme,
            0 if k is None else whole("k", k, 1, _core.DTAB_MAX_K),
            0 if key_bits is None else whole("key_bits", key_bits, 32, 64),
            0 if hash_bits is None else whole("hash_bits", hash_bits, 32, 64),
            (0,) * 4 if shape is None else tuple(whole("each part of a shape", part, 1)
                                                 for part in shape),
            0 if max_bytes is None else whole("max_bytes", max_bytes, 1, U64_MAX),
            seed_text(seed)))

    def _adopt(self, text: bytes) -> None:
        self._core = _core.build(text)
        self._info = _Info(*self._core.describe())

    @classmethod
    def from_bytes(cls: type[F], data: bytes | bytearray | memoryview) -> F:
        """Make the function from the contents of a function file."""
        function = cls.__new__(cls)
        function._adopt(memoryview(data).tobytes())
        return function

    @classmethod
    def load(cls: type[F], path: Path) -> F:
        """Read a function file, which save() or "dtab new" wrote."""
        with open(os.fspath(path), "rb") as file, naming(path):
            # One byte too many shows the parser that a file is too long.
            return cls.from_bytes(file.read(_core.DTAB_FILE_MAX_BYTES + 1))

    def to_bytes(self) -> bytes:
        """Return the contents of the function's file.  They hold the seed."""
        return self._core.text()

    def save(self, path: Path) -> None:
        """Write a private function file.  If the path exists, raise FileExistsError."""
        self._core.save(os.fspath(path))

    @property
    def scheme(self) -> str:
        """The construction, which is never auto or fastest."""
        return self._info.scheme

    @property
    def k(self) -> int:
        """The independence, which may be more than was asked for."""
        return self._info.k

    @property
    def key_bits(self) -> int:
        """32 or 64.  Strings need 64."""
        return self._info.key_bits

    @property
    def hash_bits(self) -> int:
        """32 or 64."""
        return self._info.hash_bits

    @property
    def shape(self) -> tuple[int, int, int, int] | None:
        """The first level of tables as (chars, in_bits, out_bits, derived), if there is one."""
        return self._info.shape if any(self._info.shape) else None

    @property
    def table_bytes(self) -> int:
        """The memory that the tables take."""
        return self._info.table_bytes

    @property
    def fingerprint(self) -> str:
        """The 16 hex digits by which the command, the module and sketches name the function."""
        return f"{self._info.fingerprint:016x}"

    @overload
    def hash(self, keys: Buffer) -> Any: ...
    @overload
    def hash(self, keys: ArrayLike) -> NDArray[numpy.unsignedinteger[Any]]: ...
    @overload
    def hash(self, keys: Key) -> int: ...
    @overload
    def hash(self, keys: Iterable[Key | memoryview]) -> list[int]: ...
    @overload
    def hash(self, keys: Arrow | Derived) -> Any: ...

    def hash(self, keys: Keys) -> Any:
        """Return the hash of each key, which has hash_bits bits."""
        return apply(keys, "Q" if self._info.hash_bits == 64 else "I", self._core.hash)

    @overload
    def bucket(self, keys: Buffer, buckets: SupportsIndex) -> Any: ...
    @overload
    def bucket(self, keys: ArrayLike, buckets: SupportsIndex) -> NDArray[numpy.uint32]: ...
    @overload
    def bucket(self, keys: Key, buckets: SupportsIndex) -> int: ...
    @overload
    def bucket(self, keys: Iterable[Key | memoryview], buckets: SupportsIndex) -> list[int]: ...
    @overload
    def bucket(self, keys: Arrow | Derived, buckets: SupportsIndex) -> Any: ...

    def bucket(self, keys: Keys, buckets: SupportsIndex) -> Any:
        """Return the bucket of each key, from 0 to buckets - 1, as "dtab shard" chooses it."""
        return _decide(keys, "I", self._core.bucket, whole("buckets", buckets, 1))

    @overload
    def split(self, keys: Buffer, weights: Weights) -> Any: ...
    @overload
    def split(self, keys: ArrayLike, weights: Weights) -> NDArray[numpy.uint32]: ...
    @overload
    def split(self, keys: Key, weights: Weights) -> int: ...
    @overload
    def split(self, keys: Iterable[Key | memoryview], weights: Weights) -> list[int]: ...
    @overload
    def split(self, keys: Arrow | Derived, weights: Weights) -> Any: ...

    def split(self, keys: Keys, weights: Weights) -> Any:
        """Return the part of each key, from 0 on, as "dtab shard --weights" chooses it.

        The weights are a sequence such as [80, 10, 10], or the text "80,10,10".
        """
        return _decide(keys, "I", self._core.split, weights_text(weights))

    @overload
    def sampled(self, keys: Buffer, rate: Share) -> Any: ...
    @overload
    def sampled(self, keys: ArrayLike, rate: Share) -> NDArray[numpy.bool_]: ...
    @overload
    def sampled(self, keys: Key, rate: Share) -> bool: ...
    @overload
    def sampled(self, keys: Iterable[Key | memoryview], rate: Share) -> list[bool]: ...
    @overload
    def sampled(self, keys: Arrow | Derived, rate: Share) -> Any: ...

    def sampled(self, keys: Keys, rate: Share) -> Any:
        """Return whether "dtab sample" keeps each key.  A lower rate keeps a subset.

        The rate is a text such as "1%" or "1/100", a Fraction, or a float, which means the
        decimal that it prints as.
        """
        return _decide(keys, "?", self._core.sampled, rate_text(rate))

    def __repr__(self) -> str:
        return (f"<dtab.Function {self.scheme}, k={self.k}, key_bits={self.key_bits}, "
                f"hash_bits={self.hash_bits}, fingerprint {self.fingerprint}>")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Function):
            return NotImplemented
        return self._info == other._info

    def __hash__(self) -> int:
        return hash(self._info)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self).from_bytes, (self.to_bytes(),)

    def __copy__(self: F) -> F:
        return self

    def __deepcopy__(self: F, memo: object) -> F:
        return self
