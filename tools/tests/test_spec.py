# SPDX-License-Identifier: GPL-2.0 OR MIT
"""The spec's vectors equal the model and vectors.h; test_vectors.c checks the library."""

from pathlib import Path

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
    assert Path(__file__).with_name("vectors.h").read_text() == vectors.c_header(VECTORS)


def test_vectors_cover_every_scheme_and_width():
    functions = [v.function for v in VECTORS]
    assert {f.scheme for f in functions} == set(model.SCHEMES)
    assert {(f.scheme, f.key_bits) for f in functions} >= set(model.SHAPES)
    assert len({(f.key_bits, f.hash_bits) for f in functions}) == 4


def test_no_two_functions_share_a_stream():
    """Even under the zero seed, which is also the key of the shared levels."""
    owners = {}
    for f in (v.function for v in VECTORS):
        name = (f.scheme, f.key_bits, f.hash_bits, f.k, f.shape)
        uses = {(level.number, level.tag): level.shape for level in f.levels}
        uses[len(f.levels) + 1, f.own_tag] = name
        assert len(uses) == len(f.levels) + 1
        for stream, owner in uses.items():
            assert owners.setdefault(stream, owner) == owner
