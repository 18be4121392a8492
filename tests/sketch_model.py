# SPDX-License-Identifier: GPL-2.0 OR MIT
"""The sketches as the manual words them, sharing nothing with the C code.

Run it to print sketch_vectors.h.
"""

import math
import struct
from collections.abc import Iterable
from fractions import Fraction

from model import Function, Stream

MAGIC = b"\x89dtabs\r\n"
ALL = 2**64 - 1


def siphash(k0: int, data: bytes) -> int:
    """SipHash-2-4 under the key (k0, 0)."""
    v = [a ^ b for a, b in zip(struct.unpack(">4Q", b"somepseudorandomlygeneratedbytes"),
                               (k0, 0, k0, 0))]

    def rounds(count: int) -> None:
        for _ in range(count):
            for a, b, turn in (0, 1, 13), (2, 3, 16), (2, 1, 17), (0, 3, 21):
                v[a] = v[a] + v[b] & ALL
                v[b] = (v[b] << turn | v[b] >> 64 - turn) & ALL ^ v[a]
                if b == 1:
                    v[a] = swap(v[a])

    padded = data + bytes(7 - len(data) % 8) + bytes([len(data) % 256])
    for word, in struct.iter_unpack("<Q", padded):
        v[3] ^= word
        rounds(2)
        v[0] ^= word
    v[2] ^= 255
    rounds(4)
    return v[0] ^ v[1] ^ v[2] ^ v[3]


def swap(value: int) -> int:
    return (value << 32 | value >> 32) & ALL


def sealed(body: bytes) -> bytes:
    checksum = 0
    for start in range(0, len(body), 65536):
        checksum = siphash(checksum, body[start:start + 65536])
    return body + struct.pack("<Q", checksum)


def saved(f: Function, kind: int, shape: tuple[int, int], total: int, words: list[int]) -> bytes:
    fingerprint = Stream(f.seed, 2**32 - 1, 2**32 - 1, f.own_tag).bits(0, 64)
    return sealed(MAGIC + struct.pack(f"<IIQIII4xQ{len(words)}Q", 2, kind, fingerprint, f.k,
                                      *shape, total, *words))


def distinct(f: Function, size: int, hashes: Iterable[int]) -> bytes:
    values = sorted(set(map(swap, hashes)))[:size]
    return saved(f, 1, (size, len(values)), 0, values)


def counts(f: Function, rows: int, bits: int, weighted: list[tuple[int, int]]) -> bytes:
    counters = [0] * (rows << bits)
    for value, weight in weighted:
        for row in range(rows):
            counters[(row << bits) + (value >> row * bits) % (1 << bits)] += weight
    return saved(f, 2, (rows, bits), sum(weight for _, weight in weighted), counters)


def bound(mean: Fraction, gap: Fraction, k: int) -> Fraction:
    """The least M_j / gap^j, exactly."""
    moments = [Fraction(1), Fraction(0)]
    for n in range(1, k):
        moments.append(mean * sum(math.comb(n, i) * moments[i] for i in range(n)))
    return min(moments[j] / gap**j for j in range(2, k + 1, 2))


def vectors() -> dict[str, bytes]:
    """The keys are 1 to 10, and in the counts each weighs as much as it is."""
    f = Function("word", 64, 64, (42).to_bytes(32, "little"), 10)
    weighted = [(f.hash(key), key) for key in range(1, 11)]
    return {"distinct": distinct(f, 3, (value for value, _ in weighted)),
            "counts": counts(f, 2, 1, weighted)}


def c_header() -> str:
    text = ("/* SPDX-License-Identifier: GPL-2.0 OR MIT */\n"
            "/* The saved sketches of docs/formats.md. This is the output of sketch_model.py. */\n"
            "#ifndef _DTAB_SKETCH_VECTORS_H\n#define _DTAB_SKETCH_VECTORS_H\n")
    for name, data in vectors().items():
        lines = (", ".join(f"0x{byte:02x}" for byte in data[i:i + 8])
                 for i in range(0, len(data), 8))
        text += f"\nstatic const unsigned char saved_{name}[] = {{\n"
        text += "".join(f"\t{line},\n" for line in lines) + "};\n"
    return text + "\n#endif /* _DTAB_SKETCH_VECTORS_H */\n"


if __name__ == "__main__":
    print(c_header(), end="")
