#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Deal the names on the command line out to 16 shards, as ../program/shard.c does.

Anyone who knows the seed can crowd one shard, so a real program takes its own from "dtab seed".

Needs libdtab installed.  Run: ./shard.py alpha beta gamma
"""

import os
import sys
from ctypes import (CDLL, POINTER, Structure, byref, c_char_p, c_size_t, c_uint8, c_uint32,
                    c_uint64, c_void_p)

SHARDS = 16
DTAB_SEEDED = 1


class Params(Structure):
    """struct dtab_params of <dtab/types.h>."""

    _fields_ = [("scheme", c_uint32), ("flags", c_uint32), ("key_bits", c_uint32),
                ("hash_bits", c_uint32), ("k", c_uint32), ("pad", c_uint32),
                ("shape", c_uint32 * 4), ("max_bytes", c_uint64), ("seed", c_uint8 * 32),
                ("reserved", c_uint64 * 2)]


class Function:
    """The function of "dtab hash --scheme SCHEME -k K --seed SEED --keys lines"."""

    def __init__(self, scheme: str, k: int, seed: int) -> None:
        self._lib = lib = CDLL("libdtab.so.1")
        lib.dtab_create.argtypes = [POINTER(Params), POINTER(c_void_p), POINTER(c_char_p)]
        lib.dtab_eval_bytes.argtypes = [c_void_p, c_char_p, c_size_t, POINTER(c_uint64)]
        lib.dtab_destroy.argtypes = [c_void_p]
        lib.dtab_destroy.restype = None

        number = lib.dtab_scheme_by_name(scheme.encode())
        if number < 0:
            raise ValueError(f"unknown scheme {scheme!r}")
        params = Params(scheme=number, flags=DTAB_SEEDED, key_bits=64, k=k,
                        seed=tuple(seed.to_bytes(32, "little")))
        self._fn, why = c_void_p(), c_char_p()
        if error := lib.dtab_create(byref(params), byref(self._fn), byref(why)):
            raise OSError(-error, (why.value or b"").decode())

    def hash(self, key: bytes) -> int:
        if not self._fn:
            raise ValueError("the function is closed")
        value = c_uint64()
        # It fails only on a function for 32-bit keys.
        self._lib.dtab_eval_bytes(self._fn, key, len(key), byref(value))
        return value.value

    def close(self) -> None:
        self._lib.dtab_destroy(self._fn)
        self._fn = c_void_p()


def bucket(value: int, buckets: int) -> int:
    """dtab_bucket() for a 64-bit hash.  It is inline, so the library does not have it."""
    return value * buckets >> 64


def main() -> None:
    try:
        function = Function("poly", k=100, seed=42)
    except OSError as error:
        sys.exit(f"shard.py: {error}")
    for name in map(os.fsencode, sys.argv[1:]):
        value = function.hash(name)
        sys.stdout.buffer.write(b"%016x %2d %s\n" % (value, bucket(value, SHARDS), name))
    function.close()


if __name__ == "__main__":
    main()
