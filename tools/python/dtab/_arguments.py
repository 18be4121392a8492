# SPDX-License-Identifier: GPL-2.0 OR MIT
"""From Python's values to the numbers and texts that the C parsers take."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from fractions import Fraction
from math import isfinite, lcm
from numbers import Rational, Real
from operator import index
from typing import SupportsIndex, TypeAlias

from . import _core

U32_MAX = 2**32 - 1
U64_MAX = 2**64 - 1

Seed: TypeAlias = str | SupportsIndex | bytes | bytearray | memoryview
Share: TypeAlias = str | float | Fraction | Decimal
Weights: TypeAlias = str | Iterable[Share]


def whole(name: str, value: SupportsIndex, least: int, most: int = U32_MAX) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be an int, not {type(value).__name__}")
    # No message shows the value, which may be a seed.
    if not least <= index(value) <= most:
        raise ValueError(f"{name} must be from {least} to {most}")
    return index(value)


def seed_text(seed: Seed | None) -> str:
    if seed is None:
        return os.urandom(_core.DTAB_SEED_BYTES).hex()
    if isinstance(seed, str):
        return seed.strip().encode("ascii", "replace").decode()
    if not isinstance(seed, (bytes, bytearray, memoryview)):
        return str(whole("a seed that is not a str or bytes", seed, 0, U64_MAX))
    raw = bytes(seed)
    if len(raw) == _core.DTAB_SEED_BYTES:
        return raw.hex()
    # This is the output of "dtab seed", from a pipe or a file that was read as bytes.
    if len(raw.strip()) == 2 * _core.DTAB_SEED_BYTES:
        return raw.strip().decode("ascii", "replace")
    raise ValueError(f"a seed has {_core.DTAB_SEED_BYTES} bytes, not {len(raw)}")


def share_text(name: str, share: object) -> str:
    """A float means the decimal that it prints as, and not its binary value."""
    if isinstance(share, str):
        return share
    if isinstance(share, bool) or not isinstance(share, (Real, Decimal)):
        raise TypeError(f"{name} must be a str or a number, not {type(share).__name__}")
    if isinstance(share, Rational):
        return f"{share.numerator}/{share.denominator}".removesuffix("/1")
    return float.__repr__(share) if isinstance(share, float) else str(share)


def rate_text(rate: object) -> str:
    """A computed rate, such as 1 / 7000, may have more places than the parser takes.

    It then gets the nearest fraction of 64-bit terms, which is within one hash in 2**64.
    """
    text = share_text("a rate", rate)
    if isinstance(rate, (Real, Decimal)) and 1e-19 <= float(rate) <= 1:
        if (exact := Fraction(text)) < 1 and exact.denominator > U64_MAX:
            return str(exact.limit_denominator(U64_MAX))
    return text


def _rounded(weights: list[Fraction]) -> str:
    """Return the simple ratio that is within a float's error, or else whole billionths."""
    total = sum(weights)
    shares = [weight / total for weight in weights]
    simple = [share.limit_denominator(10**7) for share in shares]
    scale = lcm(*(share.denominator for share in simple))
    if scale > U32_MAX or any(abs(a - b) > 1e-15 for a, b in zip(shares, simple)):
        scale = 10**9
    return ",".join(str(round(share * scale)) for share in shares)


def weights_text(weights: Weights) -> str:
    if isinstance(weights, str):
        return weights
    if isinstance(weights, (bytes, bytearray, Mapping, Set)) or not isinstance(weights, Iterable):
        raise TypeError("weights must be a sequence such as [80, 10, 10], "
                        f"not {type(weights).__name__}")
    given = list(weights)
    texts = [share_text("a weight", weight) for weight in given]
    if any("," in text for text in texts):
        raise ValueError("a single weight cannot have a comma")
    text = ",".join(texts)
    # A computed float, such as 1 - 0.8, may have more places than the parser takes.
    if all(isinstance(weight, (Rational, str)) for weight in given) or _core.takes_weights(text) \
            or not all(not isinstance(weight, str) and isfinite(weight) and weight > 0
                       for weight in given):
        return text
    rounded = _rounded([Fraction(weight) for weight in texts])
    return rounded if _core.takes_weights(rounded) else text
