# SPDX-License-Identifier: GPL-2.0 OR MIT
"""dtab verify --scheme grid, against ranks worked out from docs/spec.md."""

import collections
import itertools
import random

import pytest

from command import binary, run

P = 2**61 - 1
# Options, c and t.
T1 = ("--scheme grid -k 3", 3, 1)
T2 = ("--scheme grid -k 5", 3, 2)
T4 = ("--scheme grid -k 14", 3, 4)
T20 = ("--scheme grid", 3, 20)
FOUR_CHARS = ("--scheme grid -k 5 --max-bytes 20000", 4, 2)
TWO_CHARS = ("--scheme grid -k 9000 --max-bytes 1G", 2, 96)


def verify(options, keys):
    """The report's fields, and the keys after them."""
    done = run("verify", *options.split(), "--keys", "u32le", keys=binary(keys, 32))
    assert done.stderr == b""
    lines = done.stdout.decode().splitlines()
    report = dict(line.split(": ", 1) for line in lines if ": " in line)
    assert done.returncode == (report["verdict"] != "independent")
    return report, [int(line) for line in lines[len(report):]]


def width(c):
    return -(-32 // c)


def characters(key, c):
    return [key >> width(c) * i & 2**width(c) - 1 for i in range(c)]


def join(x):
    return sum(char << width(len(x)) * i for i, char in enumerate(x))


def box(*sides):
    return [join(x) for x in itertools.product(*sides)]


def rank(keys, c, t):
    basis = {}
    for key in keys:
        x = characters(key, c)
        y = sum((x[i] ^ x[-1]) << width(c) * i for i in range(c - 1))
        form = {(i, x[i], j): pow(y, j, P) for i in range(c) for j in range(t)}
        while form := {at: v for at, v in form.items() if v}:
            lead = max(form)
            if lead not in basis:
                scale = pow(form[lead], -1, P)
                basis[lead] = {at: v * scale % P for at, v in form.items()}
                break
            factor = form[lead]
            for at, v in basis[lead].items():
                form[at] = (form.get(at, 0) - factor * v) % P
    return len(basis)


def unpeeled(keys, c, t):
    rows = [list(enumerate(characters(key, c))) for key in keys]
    while True:
        size = collections.Counter(itertools.chain(*rows))
        left = [read for read in rows if min(size[row] for row in read) > t]
        if len(left) == len(rows):
            return len(left)
        rows = left


def assert_minimal(proof, c, t):
    assert rank(proof, c, t) == rank(proof[1:], c, t) == len(proof) - 1


@pytest.mark.parametrize("options, c, t", [T1, T2, T4, FOUR_CHARS])
def test_small_sets_get_the_verdict_of_their_rank(options, c, t):
    rng, seen = random.Random(c * t), set()
    for _ in range(40):
        keys = box(*(rng.sample(range(256), t + 2) for _ in range(c)))
        keys = rng.sample(keys, min(len(keys), rng.randint(t * (t + 2), c * t * (t + 2))))
        report, proof = verify(options, keys)
        assert report["expansion"].endswith(f" of {c * t}")
        assert int(report["unpeeled"]) == unpeeled(keys, c, t)
        full = rank(keys, c, t) == len(keys)
        assert report["verdict"] == ("independent" if full else "dependent")
        if report["verdict"] == "dependent":
            assert set(proof) <= set(keys)
            assert_minimal(proof, c, t)
        seen.add((report["verdict"], report["unpeeled"] != "0"))
    # With t = 1, few sets are independent without peeling; islands() makes some.
    assert seen >= {("independent", t > 1), ("dependent", True)}


@pytest.mark.parametrize("options", ["--scheme grid", "--scheme fastest --hash-bits 32",
                                     "--scheme grid --seed 9 --hash-bits 64"])
def test_21_points_on_8_diagonals_are_dependent_at_k_100(options):
    keys = [join((y % 8 ^ d, y // 8 ^ d, d)) for y in range(21) for d in range(8)]
    report, proof = verify(options, [2**32 - 1, *keys, keys[0]])
    assert report["function"] == "grid, 32-bit keys, k = 104"
    assert (report["keys"], report["repeats"], report["unpeeled"]) == ("169", "1", "168")
    assert (report["verdict"], proof) == ("dependent", keys)
    assert rank(proof, *T20[1:]) == 167
    assert verify(options, keys[1:])[0]["verdict"] == "independent"


def islands(count):
    """Fours of keys with rows of their own. With t = 1 they are independent, yet none peels."""
    return [join([2 * i + char for char in x]) for i in range(count)
            for x in [(0, 0, 0), (0, 1, 1), (1, 0, 1), (1, 1, 0)]]


@pytest.mark.parametrize("count, verdict", [(512, "independent"), (516, "undecided")])
def test_the_limit_of_the_rank(count, verdict):
    keys = islands(count // 4)
    report, _ = verify(T1[0], keys)
    assert (report["unpeeled"], report["verdict"]) == (str(count), verdict)
    assert rank(keys, *T1[1:]) == count


@pytest.mark.parametrize("extra, verdict", [(254, "undecided"), (255, "dependent")])
def test_counting_starts_one_key_above_the_dimension(extra, verdict):
    """The first 512 keys are independent, and the others read no further row."""
    keys = islands(128) + [join((i, (i + 2) % 256, (7 * i + 5) % 256)) for i in range(extra)]
    report, proof = verify(T1[0], keys)
    assert (report["unpeeled"], report["verdict"], proof) == (str(512 + extra), verdict, [])
    if verdict == "dependent":
        assert report["proof"] == "the 767 unpeeled keys span at most 766 dimensions"
        assert rank(keys, *T1[1:]) <= 766


def test_a_dependent_set_is_found_at_the_head_of_a_large_one():
    report, proof = verify(T2[0], box(*[range(16)] * 3))
    assert (report["unpeeled"], report["verdict"]) == ("4096", "dependent")
    assert_minimal(proof, *T2[1:])


@pytest.mark.parametrize("options, c, t", [T20, TWO_CHARS])
def test_many_keys_peel(options, c, t):
    keys = random.Random(2).sample(range(2**32), 50_000)
    report, _ = verify(options, keys)
    assert report["expansion"].endswith(f" of {c * t}")
    assert (report["unpeeled"], report["verdict"]) == ("0", "independent")
    assert unpeeled(keys, c, t) == 0


def test_a_million_keys_outnumber_the_coefficients():
    report, _ = verify(T20[0], [i * 2654435761 % 2**32 for i in range(10**6)])
    assert report["proof"] == f"the 1000000 unpeeled keys span at most {5118 * 20} dimensions"
