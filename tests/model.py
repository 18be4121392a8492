# SPDX-License-Identifier: GPL-2.0 OR MIT
"""The seeded functions as docs/spec.md words them, sharing nothing with the C code.

Streams are read at the bits that are needed, so no table is built but compact32's first level.
"""

import functools
import itertools
import struct
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

ZERO_KEY = bytes(32)
SCHEMES = {"double32": 1, "double64": 2, "triple64": 3, "double": 4, "recursive": 5, "simple": 6,
           "poly": 7, "grid": 8, "word": 9, "clmul": 11, "compact32": 12}
P61 = 2**61 - 1
P64 = 2**64 - 59
P89 = 2**89 - 1

_COLUMNS = ((0, 4, 8, 12), (1, 5, 9, 13), (2, 6, 10, 14), (3, 7, 11, 15))
_DIAGONALS = ((0, 5, 10, 15), (1, 6, 11, 12), (2, 7, 8, 13), (3, 4, 9, 14))


@functools.lru_cache(maxsize=4096)
def chacha20_block(key: bytes, counter: int, nonce: bytes) -> bytes:
    """RFC 8439, section 2.3."""
    start = struct.unpack("<16I", b"expand 32-byte k" + key + struct.pack("<I", counter) + nonce)
    x = list(start)
    for i, j, m, n in (_COLUMNS + _DIAGONALS) * 10:
        a, b, c, d = x[i], x[j], x[m], x[n]
        for first, second in ((16, 12), (8, 7)):
            a = (a + b) & 0xFFFFFFFF
            d ^= a
            d = (d << first | d >> 32 - first) & 0xFFFFFFFF
            c = (c + d) & 0xFFFFFFFF
            b ^= c
            b = (b << second | b >> 32 - second) & 0xFFFFFFFF
        x[i], x[j], x[m], x[n] = a, b, c, d
    return struct.pack("<16I", *((u + v) & 0xFFFFFFFF for u, v in zip(x, start)))


class Stream(NamedTuple):
    key: bytes
    level: int
    table: int
    tag: int

    def bits(self, first: int, count: int) -> int:
        nonce = struct.pack("<3I", self.level, self.table, self.tag)
        blocks = range(first // 512, (first + count - 1) // 512 + 1)
        data = b"".join(chacha20_block(self.key, b, nonce) for b in blocks)
        return int.from_bytes(data, "little") >> first % 512 & (1 << count) - 1


class Shape(NamedTuple):
    chars: int
    in_bits: int
    out_bits: int
    derived: int

    @property
    def row_bytes(self) -> int:
        return (self.derived * self.out_bits + 7) // 8


class Level(NamedTuple):
    shape: Shape
    number: int
    tag: int

    def derive(self, x: int) -> list[int]:
        chars, in_bits, out_bits, derived = self.shape
        row = 8 * self.shape.row_bytes
        y = 0
        for i in range(chars):
            character = (x >> i * in_bits) % (1 << in_bits)
            y ^= Stream(ZERO_KEY, self.number, i, self.tag).bits(character * row, row)
        return [(y >> j * out_bits) % (1 << out_bits) for j in range(derived)]


SHAPES = {
    ("double32", 32): [Shape(2, 16, 16, 20)],
    ("double64", 64): [Shape(3, 22, 22, 24)],
    ("triple64", 64): [Shape(4, 16, 32, 14), Shape(2, 16, 16, 20)],
    ("recursive", 32): [Shape(4, 8, 16, 48), Shape(2, 8, 8, 30)],
    ("recursive", 64): [Shape(4, 16, 32, 48), Shape(2, 16, 16, 24)],
}


def compact_values(table: int) -> Iterator[int]:
    stream = Stream(ZERO_KEY, 1, table, SCHEMES["compact32"])
    for block in itertools.count():
        for word in struct.unpack("<32H", stream.bits(512 * block, 512).to_bytes(64, "little")):
            if 342 * word % 2**16 >= 214:
                yield 342 * word // 2**16


@functools.cache
def compact_rows(table: int) -> list[tuple[int, ...]]:
    values, rows = compact_values(table), []
    having = defaultdict(list)  # the rows with each value in each position
    while len(rows) < (2048, 2048, 1024)[table]:
        row = tuple(itertools.islice(values, 36))
        agreements = Counter(other for place in enumerate(row) for other in having[place])
        if max(agreements.values(), default=0) <= 2:
            for place in enumerate(row):
                having[place].append(len(rows))
            rows.append(row)
    return rows


class Grid(NamedTuple):
    chars: int
    terms: int

    @property
    def char_bits(self) -> int:
        return -(-32 // self.chars)

    @property
    def rows(self) -> int:
        full = self.chars - 1
        return (full << self.char_bits) + (1 << 32 - full * self.char_bits)

    @property
    def k(self) -> int:
        n = self.terms + 1
        return n * next(m for m in itertools.count(1) if m**(self.chars - 1) >= n) - 1

    def size(self, hash_bits: int) -> int:
        return self.rows * self.terms * hash_bits // 4


@functools.cache
def least_grid(chars: int, k: int) -> Grid:
    grids = (Grid(chars, t) for t in itertools.chain(range(1, 8), itertools.count(8, 4)))
    return next(grid for grid in grids if grid.k >= k)


def plan_grid(k: int, hash_bits: int, cap: int = 0) -> Grid | None:
    """None if nothing fits the cap."""
    if not cap:
        return least_grid(3, k)
    grids = (least_grid(chars, k) for chars in ((2, 3, 4) if k > 8420 else (3, 4)))
    return next((grid for grid in grids if grid.size(hash_bits) <= cap), None)


def times(a: int, b: int) -> int:
    """The product in GF(2^64)."""
    product = functools.reduce(int.__xor__, (a << i for i in range(64) if b >> i & 1), 0)
    while product >> 64:
        product ^= (2**64 + 2**4 + 2**3 + 2 + 1) << product.bit_length() - 65
    return product


@dataclass(frozen=True)
class Function:
    scheme: str
    key_bits: int
    hash_bits: int
    seed: bytes
    k: int = 0
    shape: Shape | None = None
    cap: int = 0

    @property
    def grid(self) -> Grid | None:
        return plan_grid(self.k, self.hash_bits, self.cap) if self.scheme == "grid" else None

    @property
    def shared_tag(self) -> int:
        detail = self.k if self.scheme in ("poly", "word", "clmul") else 0
        if self.grid:
            detail = self.grid.chars + (self.grid.terms << 3)
        if self.shape:
            chars, in_bits, out_bits, derived = self.shape
            detail = chars - 1 + (in_bits << 3) + (out_bits << 8) + (derived - 1 << 13)
        return SCHEMES[self.scheme] + ((self.key_bits == 64) << 9) + (detail << 10)

    @property
    def own_tag(self) -> int:
        return self.shared_tag + ((self.hash_bits != self.key_bits) << 8)

    @property
    def levels(self) -> list[Level]:
        shapes = [self.shape] if self.shape else SHAPES.get((self.scheme, self.key_bits), [])
        levels = [Level(shape, n + 1, self.shared_tag) for n, shape in enumerate(shapes)]
        if self.scheme == "triple64":
            levels[1] = Level(shapes[1], 1, 1)
        return levels

    def bottom_characters(self, key: int) -> list[int]:
        if not self.levels:
            return list(key.to_bytes(self.key_bits // 8, "little"))
        characters = [key]
        for level in self.levels:
            characters = [z for y in characters for z in level.derive(y)]
        return characters

    def draw(self, table: int, n: int, e: int, p: int) -> int:
        tag = self.own_tag
        tries = (Stream(self.seed, level, table, tag).bits(64 * n, e)
                 for level in itertools.count(1))
        return next(value for value in tries if value < p)

    def grid_half(self, key: int, h: int) -> int:
        (c, t), b, rows = self.grid, self.grid.char_bits, self.grid.rows
        x = [(key >> b * i) % (1 << b) for i in range(c)]
        y = sum((x[i] ^ x[c - 1]) << b * i for i in range(c - 1))
        starts = [(h * rows + (i << b) + x[i]) * t for i in range(c)]
        a = [sum(self.draw(0, start + j, 61, P61) for start in starts) for j in range(t)]
        return sum(a[j] * pow(y, j, P61) for j in range(t)) % P61 % 2**32

    def word_value(self, key: int) -> int:
        if key >= P64:
            return self.draw(1, key - P64, 64, P64)
        return sum(self.draw(0, i, 64, P64) * pow(key, i, P64) for i in range(self.k)) % P64

    def clmul_value(self, key: int) -> int:
        stream, value, power = Stream(self.seed, 1, 0, self.own_tag), 0, 1
        for i in range(self.k):
            value ^= times(stream.bits(64 * i, 64), power)
            power = times(power, key)
        return value ^ power

    def compact_value(self, key: int) -> int:
        w, x = self.hash_bits, [(key >> 11 * i) % 2048 for i in range(3)]
        y = map(sum, zip(*(compact_rows(i)[x[i]] for i in range(3))))
        value = 0
        for j, z in enumerate(y):
            value ^= Stream(self.seed, 2, j // 2, self.own_tag).bits((2 * z + j % 2) * w, w)
        for i, z in enumerate(x):
            value ^= Stream(self.seed, 3, i, self.own_tag).bits(z * w, w)
        return value

    def hash(self, key: int) -> int:
        w = self.hash_bits
        if self.scheme == "compact32":
            return self.compact_value(key)
        if self.scheme == "grid":
            return sum(self.grid_half(key, h) << 32 * h for h in range(w // 32))
        if self.scheme == "word":
            return self.word_value(key) % (1 << w)
        if self.scheme == "clmul":
            return self.clmul_value(key) % (1 << w)
        if self.scheme == "poly":
            e = 61 if self.key_bits == w == 32 else 89
            p = (1 << e) - 1
            stream = Stream(self.seed, 1, 0, self.own_tag)
            terms = (stream.bits(128 * i, e) * pow(key, i, p) for i in range(self.k))
            return sum(terms) % p % (1 << w)
        value, number, tag = 0, len(self.levels) + 1, self.own_tag
        for t, z in enumerate(self.bottom_characters(key)):
            value ^= Stream(self.seed, number, t, tag).bits(z * w, w)
        return value

    def nh_key(self, i: int) -> int:
        return Stream(self.seed, 0, 0, self.own_tag).bits(64 * i, 64)

    def reduce_short(self, string: bytes) -> int:
        stream = Stream(self.seed, 0, 1, self.own_tag)
        factors = (1, len(string), *struct.unpack("<8Q", string.ljust(64, b"\0")))
        return sum(stream.bits(128 * i, 128) * m for i, m in enumerate(factors)) % 2**128 >> 64

    def reduce(self, string: bytes) -> int:
        if self.scheme in ("word", "clmul") and len(string) <= 64:
            return self.reduce_short(string)
        stream = Stream(self.seed, 0, 0, self.own_tag)
        r, s = stream.bits(8192, 89), stream.bits(8320, 89)
        v = 2**64 + len(string)
        for start in range(0, len(string), 1024):
            block = string[start:start + 1024]
            block += bytes(-len(block) % 16)
            words = struct.unpack(f"<{len(block) // 8}Q", block)
            keyed = [(m + self.nh_key(i)) % 2**64 for i, m in enumerate(words)]
            n = sum(a * b for a, b in zip(keyed[::2], keyed[1::2]))
            v = (v * r + n % 2**64) % P89
            v = (v * r + n // 2**64 % 2**64) % P89
        return v * s % P89 % 2**64

    def stream_bytes(self) -> int:
        """How much of its streams the function of integer keys can read."""
        if self.scheme == "compact32":
            return 5120 * 48 + (5120 + 36 * 1024) * self.hash_bits // 8
        if self.scheme == "poly":
            return 16 * self.k
        if self.scheme == "word":
            return 8 * (self.k + 2**64 - P64)
        if self.scheme == "clmul":
            return 8 * self.k
        if self.scheme == "grid":
            return self.grid.size(self.hash_bits)
        total, width = 0, self.key_bits
        for shape, _, _ in self.levels:
            widths = (min(shape.in_bits, width - i * shape.in_bits) for i in range(shape.chars))
            total += sum(shape.row_bytes << bits for bits in widths)
            width = shape.out_bits
        entry_bytes = len(self.bottom_characters(0)) * self.hash_bits // 8
        return total + (entry_bytes << (width if self.levels else 8))
