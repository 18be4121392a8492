# SPDX-License-Identifier: GPL-2.0 OR MIT
"""A program for the Python package of 1.2.0.  test_release_python.py runs it with two packages.

calls.py call prints the results of its calls.  calls.py store writes functions and sketches
into the current folder, and calls.py load prints what they hold.
"""

import array
import pickle
import sys
from fractions import Fraction
from pathlib import Path

import dtab
import numpy

NUMBERS = [0, 1, 7, 2**31, 2**32 - 1]
STRINGS = ["", "alice", "\u00e9" * 100, b"\0\xff"]
REQUESTS = [{}, {"key_bits": 32}, {"k": 5, "hash_bits": 32}, {"scheme": "clmul", "k": 8},
            {"scheme": "compact32"}, {"scheme": "grid", "k": 16}, {"scheme": "simple"},
            {"scheme": "poly", "k": 3, "key_bits": 64}, {"scheme": "double", "k": 5},
            {"scheme": "auto", "k": 4, "max_bytes": 1 << 20}]


def show(*results):
    for result in results:
        print(type(result).__name__, getattr(result, "dtype", ""),
              result.tolist() if hasattr(result, "tolist") else result)


def show_function(f):
    show(f.scheme, f.k, f.key_bits, f.hash_bits, f.shape, f.fingerprint, f.to_bytes())
    inputs = [7, NUMBERS, range(5), array.array("I", NUMBERS), numpy.array([NUMBERS] * 2)]
    if f.key_bits == 64:
        inputs += [2**64 - 1, "alice", b"alice", STRINGS, numpy.array(["a", "bc"])]
    for keys in inputs:
        show(f.hash(keys), f.bucket(keys, buckets=1000), f.split(keys, weights=[80, 10, 10]),
             f.split(keys, "1,2"),
             *(f.sampled(keys, rate=rate) for rate in ("30%", "1/2", 0.7, Fraction(1, 3))))


def show_sketch(sketch):
    show(sketch.k, sketch.fingerprint, sketch.to_bytes().hex())
    if isinstance(sketch, dtab.Distinct):
        show(sketch.size, sketch.estimate(), sketch.interval(), sketch.interval(risk=0.1))
        return
    show(sketch.rows, sketch.width_bits, sketch.total)
    if sketch.function:
        show(sketch.estimate(7), sketch.interval("alice"), sketch.interval(NUMBERS, risk=0.1))


def objects():
    yield from (dtab.Function(seed=42, **request) for request in REQUESTS)
    yield from (dtab.Function(k=4, seed=seed) for seed in (bytes(range(32)), "0f" * 32))
    f = dtab.Function("word", 16, 42)
    for sketch in (dtab.Distinct(f), dtab.Distinct(f, size=100), dtab.Counts(f, 3, width_bits=6)):
        sketch.add(numpy.arange(1000))
        sketch.add(STRINGS)
        if isinstance(sketch, dtab.Counts):
            sketch.add(NUMBERS, weights=range(5))
        yield sketch


def call():
    for made in objects():
        if isinstance(made, dtab.Function):
            show_function(made)
        else:
            made.merge(type(made).from_bytes(made.to_bytes()))
            show_sketch(made)
            made.clear()
            show_sketch(made)


def store():
    for i, made in enumerate(objects()):
        made.save(f"{i}.{type(made).__name__}")
        for protocol in 0, pickle.HIGHEST_PROTOCOL:
            Path(f"{i}-{protocol}.pickle").write_bytes(pickle.dumps(made, protocol))


def load():
    for path in sorted(Path().iterdir()):
        found = pickle.loads(path.read_bytes()) if path.suffix == ".pickle" \
            else getattr(dtab, path.suffix[1:]).load(path)
        if isinstance(found, dtab.Function):
            show(found.fingerprint, found.hash(NUMBERS))
            continue
        if found.function:
            found.add(range(900, 1100))
        show_sketch(found)


if __name__ == "__main__":
    {"call": call, "store": store, "load": load}[sys.argv[1]]()
