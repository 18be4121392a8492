# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Columns of strings through the Python package, beside libdtab's batch and the libraries' own.

Usage: strings.py LIBDTAB ROUNDS KEYS.  The output is lines "name nanoseconds keys", one a round.
A row whose library is not installed has the single line "name missing LIBRARY" instead.
"""

import ctypes
import os
import sys
from collections.abc import Callable
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import numpy
from batches import CALLS, c_function, timed

import dtab

LABEL = "word8/strings"
KEY_BYTES = 20
# The libraries that each row needs.  Those that end in "-own" do not use dtab.
NEEDS = {"pyarrow": ["pyarrow"], "polars": ["polars"], "pandas": ["pandas", "pyarrow"],
         "polars-own": ["polars"], "pandas-own": ["pandas", "pyarrow"]}


def c_batch(library: ctypes.CDLL, function: dtab.Function, keys: list[str]) -> Callable[[], Any]:
    """The strings follow each other in memory, and their struct dtab_string are ready."""
    fn, size = c_function(library, function), ctypes.c_size_t
    data = numpy.frombuffer("".join(keys).encode(), numpy.uint8)
    strings = numpy.full((len(keys), 2), KEY_BYTES, numpy.uintp)
    strings[:, 0] = data.ctypes.data + KEY_BYTES * numpy.arange(len(keys), dtype=numpy.uintp)
    hashes = numpy.empty(len(keys), numpy.uint64)

    def run(alive: object = data) -> Any:
        library.dtab_eval_bytes_array(fn, ctypes.c_void_p(strings.ctypes.data),
                                      ctypes.c_void_p(hashes.ctypes.data), size(8), size(len(keys)))
        return hashes
    return run


def contestant(name: str, function: dtab.Function, keys: list[str]) -> Callable[[], Any]:
    module = import_module(NEEDS[name][0])
    if name == "pyarrow":
        column = module.array(keys)
    else:
        column = module.Series(keys, dtype="string[pyarrow]" if "pandas" in name else None)
    if name == "polars-own":
        return partial(column.hash, 1)
    if name == "pandas-own":
        # By default it would first look for equal keys, which is slower for these.
        return partial(module.util.hash_pandas_object, column, index=False, categorize=False)
    return partial(function.hash, column)


def main() -> None:
    library, rounds, count = ctypes.CDLL(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3])
    os.environ["POLARS_MAX_THREADS"] = "1"
    function = dtab.Function("word", 8, seed=1)
    keys = [f"u{number:07}@example.org"
            for number in numpy.random.default_rng(1).integers(10**7, size=count).tolist()]
    rows: dict[str, Callable[[], Any]] = {"library": c_batch(library, function, keys),
                                          "list-of-str": partial(function.hash, keys)}
    expected = rows["library"]().copy()
    rows["ints-alone"] = expected.tolist
    for name, needs in NEEDS.items():
        if missing := [need for need in needs if not find_spec(need)]:
            print(f"{LABEL}/{name} missing {missing[0]}")
        else:
            rows[name] = contestant(name, function, keys)
    for name, call in rows.items():
        if not name.endswith("-own") and not (numpy.array(call(), numpy.uint64) == expected).all():
            sys.exit(f"{LABEL}/{name} gives wrong hashes")
    for _ in range(rounds):
        for name, call in rows.items():
            print(f"{LABEL}/{name}", timed(call, False), CALLS * count)


if __name__ == "__main__":
    main()
