# SPDX-License-Identifier: GPL-2.0 OR MIT
"""A count-min sketch works if its rows are made as docs/guarantees.md says."""

import random
import re

from command import PLAIN, ROOT, output, text

ROWS, COUNTERS, HEAVY, ABSENT = 4, 1024, 50, 20_000
KEYS = random.Random(1).sample(range(2**32), HEAVY + ABSENT)
PAIRS = text(row << 32 | key for row in range(ROWS) for key in KEYS)
SEEDS = range(1, 11)
# Truly random rows would give 1.0 over all the seeds.
TOLERATED = 5

K_OF_A_ROW, K_PER_ROW = map(int, re.search(r"\| count-min sketch of d rows \| (\d+) \| (\d+)d \|",
                                           (ROOT / "docs/guarantees.md").read_text()).groups())


def counters(k, seed, keys):
    return output("hash", "--scheme", "word", "-k", k, "--seed", seed, "--buckets", COUNTERS,
                  keys=keys, program=PLAIN).split()


def rows_of_one_function(k, seed):
    found = counters(k, seed, PAIRS)
    return [found[start:start + len(KEYS)] for start in range(0, len(found), len(KEYS))]


def false_heavy_hitters(rows):
    """The absent keys that share a counter with a heavy key in every row."""
    suspects = range(HEAVY, len(KEYS))
    for row in rows:
        heavy = set(row[:HEAVY])
        suspects = [i for i in suspects if row[i] in heavy]
    return len(suspects)


def test_one_function_with_the_k_of_all_rows():
    assert sum(false_heavy_hitters(rows_of_one_function(K_PER_ROW * ROWS, seed))
               for seed in SEEDS) <= TOLERATED


def test_a_seed_for_each_row():
    keys = text(KEYS)
    assert sum(false_heavy_hitters(counters(K_OF_A_ROW, ROWS * seed + row, keys)
                                   for row in range(ROWS)) for seed in SEEDS) <= TOLERATED


def test_one_function_with_the_k_of_one_row_fails():
    found = [false_heavy_hitters(rows_of_one_function(K_OF_A_ROW, seed)) for seed in SEEDS]
    assert min(found) > TOLERATED and round(sum(found) / len(found)) == 397
