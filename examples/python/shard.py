#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Deal the names on the command line out to 16 shards, as ../program/shard.c does.

Anyone who knows the seed can crowd one shard, so a real program loads its own function, which
"dtab new" has made, by dtab.Function.load().

Needs the package dtab.  Run: ./shard.py alpha beta gamma
"""

import os
import sys

import dtab

SHARDS = 16


def main() -> None:
    # The function of "dtab hash --scheme poly --seed 42 --keys lines".
    function = dtab.Function("poly", k=100, seed=42, key_bits=64)
    # As bytes, a name need not be valid UTF-8.
    names = [os.fsencode(name) for name in sys.argv[1:]]
    for name, value, shard in zip(names, function.hash(names), function.bucket(names, SHARDS)):
        sys.stdout.buffer.write(b"%016x %2d %s\n" % (value, shard, name))


if __name__ == "__main__":
    main()
