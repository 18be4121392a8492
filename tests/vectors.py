# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Reads the vectors of docs/spec.md. Run it to print vectors.h, the same as C data."""

from dataclasses import dataclass, field
from pathlib import Path

from model import ZERO_KEY, Function, Shape

SPEC = Path(__file__).resolve().parents[1] / "docs/spec.md"
SEEDS = {"A": (42).to_bytes(32, "little"), "B": bytes(range(32)), "Z": ZERO_KEY}


@dataclass
class Vector:
    name: str
    function: Function
    hashes: dict[int, int]
    strings: list[tuple[int, int, int]] = field(default_factory=list)  # length, key, hash


def string_of(length: int) -> bytes:
    return bytes((i + 1) % 251 for i in range(length))


def function_named(name: str) -> Function:
    scheme, key_bits, hash_bits, seed, *rest = name.split("/")
    k = int(rest[0].removeprefix("k=")) if rest else 0
    shape, cap = None, 0
    for part in rest[1:]:
        if part.startswith("cap="):
            cap = int(part.removeprefix("cap=").removesuffix("M")) << 20
        else:
            shape = Shape(*map(int, part.split(",")))
    return Function(scheme, int(key_bits), int(hash_bits), SEEDS[seed], k, shape, cap)


def read_spec() -> list[Vector]:
    section = SPEC.read_text().split("\n## Vectors\n")[1].split("\n## ")[0]
    vectors: dict[str, Vector] = {}
    heads: list[str] = []
    for line in section.splitlines():
        if not line.startswith("| "):
            continue
        name, *cells = (cell.strip(" `") for cell in line.strip("|").split("|"))
        if name == "function":
            heads = cells
        elif heads[0] == "length":
            vectors[name].strings.append((int(cells[0]), int(cells[1], 16), int(cells[2], 16)))
        else:
            hashes = {int(k, 16): int(h, 16) for k, h in zip(heads, cells, strict=True)}
            vectors[name] = Vector(name, function_named(name), hashes)
    return list(vectors.values())


HEADER = """\
/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The vectors of docs/spec.md, for kernel and userspace tests. Do not edit:
 * this is the output of vectors.py.
 */
#ifndef _DTAB_VECTORS_H
#define _DTAB_VECTORS_H

#include <dtab/types.h>

#define DTAB_VECTOR_KEYS\t{keys}
#define DTAB_VECTOR_MAX_LEN\t{longest}

/* A string is the first @len of these bytes. It reduces to @key. */
#define DTAB_VECTOR_BYTE(i)\t(((i) + 1) % 251)

struct dtab_string_vector {{
\t__u64 len, key, hash;
}};

/* The function takes at least @bytes of memory, and not much more. */
struct dtab_vector {{
\tconst char *name;
\tstruct dtab_params params;
\t__u64 bytes;
\t__u64 keys[DTAB_VECTOR_KEYS], hashes[DTAB_VECTOR_KEYS];
\tunsigned int nr_strings;
\tconst struct dtab_string_vector *strings;
}};

#define DTAB_VECTOR_SEED_A\t{{ 42 }}
#define DTAB_VECTOR_SEED_B \\
\t{{ 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, \\
\t  16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31 }}
#define DTAB_VECTOR_SEED_Z\t{{ 0 }}

static const struct dtab_vector dtab_vectors[] = {{
{entries}
}};

#endif /* _DTAB_VECTORS_H */
"""


def c_list(*values: int) -> str:
    return ", ".join(f"{value:#x}ULL" for value in values)


def c_entry(vector: Vector) -> str:
    f, hashes = vector.function, list(vector.hashes.values())
    shape = ", ".join(map(str, f.shape or (0, 0, 0, 0)))
    lines = [
        f'.name = "{vector.name}",',
        f".params = {{ .scheme = DTAB_{f.scheme.upper()}, "
        f".key_bits = {f.key_bits}, .hash_bits = {f.hash_bits},",
        f"\t    .k = {f.k}, .shape = {{ {shape} }},",
        *([f"\t    .max_bytes = {f.cap},"] if f.cap else []),
        f"\t    .flags = DTAB_SEEDED, .seed = DTAB_VECTOR_SEED_{vector.name.split('/')[3]} }},",
        f".bytes = {f.stream_bytes()},",
        f".keys = {{ {c_list(*list(vector.hashes)[:3])},",
        f"\t  {c_list(*list(vector.hashes)[3:])} }},",
        f".hashes = {{ {c_list(*hashes[:3])},",
        f"\t    {c_list(*hashes[3:])} }},",
    ]
    if vector.strings:
        lines += [
            f".nr_strings = {len(vector.strings)},",
            ".strings = (const struct dtab_string_vector[]) {",
            *(f"\t{{ {length}, {c_list(*values)} }}," for length, *values in vector.strings),
            "},",
        ]
    return "\t{\n" + "".join(f"\t\t{line}\n" for line in lines) + "\t},"


def c_header(vectors: list[Vector]) -> str:
    return HEADER.format(keys=len(vectors[0].hashes),
                         longest=max(s[0] for v in vectors for s in v.strings),
                         entries="\n".join(map(c_entry, vectors)))


if __name__ == "__main__":
    print(c_header(read_spec()), end="")
