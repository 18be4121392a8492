# SPDX-License-Identifier: GPL-2.0 OR MIT
"""The spec's vectors equal the model and vectors.h; test_vectors.c checks the library."""

import itertools
import json
import os
import random
import subprocess

import pytest

import model
import vectors

VECTORS = vectors.read_spec()


@pytest.mark.parametrize("vector", VECTORS, ids=lambda v: v.name)
def test_model_gives_the_vectors(vector):
    f = vector.function
    assert {key: f.hash(key) for key in vector.hashes} == vector.hashes
    for length, key, value in vector.strings:
        assert (f.reduce(vectors.string_of(length)), f.hash(key)) == (key, value)


def test_header_is_the_spec():
    assert (vectors.SPEC.parents[1] / "kunit/vectors.h").read_text() == vectors.c_header(VECTORS)


def test_vectors_cover_every_scheme_and_width():
    functions = [v.function for v in VECTORS]
    assert {f.scheme for f in functions} == set(model.SCHEMES)
    assert {(f.scheme, f.key_bits) for f in functions} >= set(model.SHAPES)
    assert len({(f.key_bits, f.hash_bits) for f in functions}) == 4
    assert {f.grid.chars for f in functions if f.grid} == {2, 3, 4}


def test_no_two_functions_share_a_stream():
    """Even under the zero seed, which is also the key of the shared levels."""
    owners = {}
    for f in (v.function for v in VECTORS):
        name = (f.scheme, f.key_bits, f.hash_bits, f.grid or f.k, f.shape)
        uses = {(level.number, level.tag): level.shape for level in f.levels}
        uses[len(f.levels) + 1, f.own_tag] = name
        assert len(uses) == len(f.levels) + 1
        for stream, owner in uses.items():
            assert owners.setdefault(stream, owner) == owner


def test_tags_tell_functions_apart():
    ks = [*range(1, 300), *range(300, 65536, 997), 8420, 8421, 65535, 65536]
    kinds = [("poly", 32, 0), ("poly", 64, 0), ("word", 64, 0), ("clmul", 64, 0),
             *(("grid", 32, cap) for cap in (0, 1 << 19, 1 << 26, 1 << 30))]
    owners = {}
    for (scheme, key_bits, cap), hash_bits, k in itertools.product(kinds, (32, 64), ks):
        f = model.Function(scheme, key_bits, hash_bits, model.ZERO_KEY, k, cap=cap)
        if scheme == "grid" and not f.grid:
            continue
        name = (scheme, key_bits, hash_bits, f.grid or k)
        assert f.own_tag < 2**32 and owners.setdefault(f.own_tag, name) == name


def planned_grid(k, hash_bits, cap):
    command = [os.environ["DTAB"], "plan", "--json", f"-k{k}", f"--hash-bits={hash_bits}"]
    command += [f"--max-bytes={cap}"] if cap else []
    result = subprocess.run(command, capture_output=True, text=True)
    if "nothing within" in result.stderr:
        return None
    return next(((f["chars"], f["derived"], f["k"], f["bytes"])
                 for f in json.loads(result.stdout)["functions"] if f["scheme"] == "grid"), None)


@pytest.mark.parametrize("k", [1, 3, 4, 23, 24, 26, 27, 104, 105, 8420, 8421, 65536,
                               *random.Random(0).sample(range(1, 65536), 4)])
@pytest.mark.parametrize("hash_bits", [32, 64])
def test_command_plans_grid_as_the_model_does(k, hash_bits):
    """Without a cap, and with one on each side of every size."""
    sizes = [model.least_grid(chars, k).size(hash_bits) for chars in (2, 3, 4)]
    for cap in (0, *sizes, *(size - 1 for size in sizes)):
        grid = model.plan_grid(k, hash_bits, cap)
        expected = grid and (*grid, min(grid.k, 65536), grid.size(hash_bits))
        assert planned_grid(k, hash_bits, cap) == expected, cap


def hashes(f, options, text):
    command = [os.environ["DTAB"], "hash", "--scheme", f.scheme, "--seed", f.seed.hex(),
               f"--key-bits={f.key_bits}", f"--hash-bits={f.hash_bits}", f"-k{f.k}", *options]
    command += [f"--{name.replace('_', '-')}={n}" for name, n in zip(model.Shape._fields,
                                                                     f.shape or ())]
    command += [f"--max-bytes={f.cap}"] if f.cap else []
    output = subprocess.run(command, input=text, stdout=subprocess.PIPE, check=True).stdout
    return [int(value, 16) for value in output.split()]


@pytest.mark.parametrize("case", range(24))
def test_command_equals_model_on_random_functions(case):
    rng = random.Random(case)
    key_bits, hash_bits, seed = rng.choice([32, 64]), rng.choice([32, 64]), rng.randbytes(32)
    if case % 2:
        f = model.Function("poly", key_bits, hash_bits, seed, rng.randint(1, 60))
    else:
        chars = rng.choice([3, 4] if key_bits == 32 else [5, 6, 7, 8])
        shape = model.Shape(chars, -(-key_bits // chars), rng.randint(9, 13), rng.randint(200, 256))
        f = model.Function("double", key_bits, hash_bits, seed, 2, shape)

    keys = [rng.getrandbits(key_bits) for _ in range(40 if case % 2 else 2)]
    assert hashes(f, [], b"".join(b"%d\n" % key for key in keys)) == list(map(f.hash, keys))
    if key_bits == 64:
        lines = [bytes(rng.choices(range(33, 127), k=key % 2500 + 1)) for key in keys]
        assert hashes(f, ["--keys=lines"], b"\n".join(lines)) == [
            f.hash(f.reduce(line)) for line in lines]


def assert_keys_agree(f, keys):
    assert hashes(f, [], b"".join(b"%d\n" % key for key in keys)) == list(map(f.hash, keys))


@pytest.mark.parametrize("chars", [3, 4])
@pytest.mark.parametrize("terms", [*range(1, 9), 12, 16, 20, 24, 44])
def test_command_equals_model_on_random_grids(chars, terms):
    rng = random.Random(100 * chars + terms)
    grid = model.Grid(chars, terms)
    for hash_bits in (32, 64):
        f = model.Function("grid", 32, hash_bits, rng.randbytes(32), grid.k,
                           cap=grid.size(hash_bits) if chars == 4 else 0)
        assert f.grid == grid
        # A whole step of the vector path, and some keys for the scalar one.
        assert_keys_agree(f, [2**32 - 1, *(rng.getrandbits(32) for _ in range(18))])


@pytest.mark.parametrize("k", [*range(1, 12), 17, 18, 30, 61, 100, 257])
@pytest.mark.parametrize("scheme", ["word", "clmul"])
def test_command_equals_model_on_random_polynomials(scheme, k):
    rng = random.Random(k)
    f = model.Function(scheme, 64, rng.choice([32, 64]), rng.randbytes(32), k)
    edge = [model.P64 - 1, model.P64, rng.randrange(model.P64, 2**64)]
    assert_keys_agree(f, [*edge, *(rng.getrandbits(64) for _ in range(16)), *edge])

    lines = [bytes(rng.choices(range(33, 256), k=n)) for n in range(1, 67)]
    assert hashes(f, ["--keys=lines"], b"\n".join(lines)) == [
        f.hash(f.reduce(line)) for line in lines]
