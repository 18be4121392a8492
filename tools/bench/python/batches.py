# SPDX-License-Identifier: GPL-2.0 OR MIT
"""The Python package beside libdtab's batch, on the same random 64-bit keys.

Usage: batches.py LIBDTAB ROUNDS KEYS.  The output is lines "name nanoseconds keys", one a round.

The C batch always writes to the same array, while the package makes an array for each result.
Usually that reuses the memory of an earlier one.  In the row "uint64-kept" every result is
kept, so the kernel must supply new pages, and "library-kept" is the C batch into such pages.
"""

import ctypes
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy

import dtab

FUNCTIONS = {"word100": ("word", 100), "clmul8": ("clmul", 8)}
# Room for a struct dtab_params.
PARAMS_WORDS = 32
CALLS = 4


def c_function(library: ctypes.CDLL, function: dtab.Function) -> ctypes.c_void_p:
    text, size = function.to_bytes(), ctypes.c_size_t
    params, fn = (ctypes.c_uint64 * PARAMS_WORDS)(), ctypes.c_void_p()
    if library.dtab_file_parse(text, size(len(text)), params, None) \
            or library.dtab_create(params, ctypes.byref(fn), None):
        sys.exit("libdtab cannot make the function")
    return fn


def c_batch(library: ctypes.CDLL, function: dtab.Function, keys: Any) -> Callable[[Any], Any]:
    fn, size = c_function(library, function), ctypes.c_size_t

    def run(hashes: Any) -> Any:
        library.dtab_eval_array(fn, ctypes.c_void_p(keys.ctypes.data), size(8),
                                ctypes.c_void_p(hashes.ctypes.data), size(8), size(keys.size))
        return hashes
    return run


def timed(call: Callable[[], object], keep: bool) -> int:
    """The first call is not timed, so that no row pays for the cache that the last one left."""
    results = [call()]
    start = time.process_time_ns()
    for _ in range(CALLS):
        if not keep:
            results.clear()
        results.append(call())
    return time.process_time_ns() - start


def compare(label: str, function: dtab.Function, library: ctypes.CDLL, rounds: int,
            count: int) -> None:
    # With the top bit clear, the same keys serve as int64.
    keys = numpy.random.default_rng(1).integers(2**63, size=count, dtype=numpy.uint64)
    signed, hashes = keys.view(numpy.int64), numpy.empty_like(keys)
    numbers = keys.tolist()
    strings = [f"user{number % 10**7}@example.org" for number in numbers]
    batch = c_batch(library, function, keys)
    rows: dict[str, Callable[[], Any]] = {
        "library": lambda: batch(hashes),
        "uint64": lambda: function.hash(keys),
        "int64": lambda: function.hash(signed),
        "library-kept": lambda: batch(numpy.empty_like(keys)),
        "uint64-kept": lambda: function.hash(keys),
        "list-of-int": lambda: function.hash(numbers),
        "list-of-str": lambda: function.hash(strings)}
    expected = batch(hashes).copy()
    for name, call in rows.items():
        if name != "list-of-str" and not (numpy.array(call(), numpy.uint64) == expected).all():
            sys.exit(f"{label}/{name} gives wrong hashes")
    if function.hash(strings)[::997] != [function.hash(text.encode()) for text in strings[::997]]:
        sys.exit(f"{label}/list-of-str gives wrong hashes")
    for _ in range(rounds):
        for name, call in rows.items():
            print(f"{label}/batch/{name}", timed(call, name.endswith("-kept")), CALLS * count)


def main() -> None:
    library, rounds, count = ctypes.CDLL(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3])
    for label, (scheme, k) in FUNCTIONS.items():
        compare(label, dtab.Function(scheme, k, seed=1), library, rounds, count)


if __name__ == "__main__":
    main()
