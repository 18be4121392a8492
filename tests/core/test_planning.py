# SPDX-License-Identifier: GPL-2.0 OR MIT
"""The planner follows the rule in docs/spec.md: a change would change what seeds mean."""

import ctypes
import json
import random
import re
import subprocess

import pytest

import model
from command import PLAIN, ROOT, output, run

PLANNING = (ROOT / "docs" / "spec.md").read_text().split("## Planning")[1]
EXAMPLES = re.findall(r"^\| (32|64) \| (\d+) \| (\w+) \| `(.+)` \| `(.+)` \|$", PLANNING, re.M)
MODEST = 192 << 20


def listing(key_bits, k, cap):
    args = ["--key-bits", key_bits, "-k", k] + (["--max-bytes", cap] if cap else [])
    return json.loads(output("plan", "--json", *args, program=PLAIN))["functions"]


def name(row):
    if row["scheme"] != "double":
        return row["scheme"]
    return "{chars},{in_bits},{out_bits},{derived}".format(**row)


def chosen(rows, by):
    return next((name(row) for row in rows if by in row["chosen_by"]), None)


def cost(row, key_bits):
    if row["scheme"] == "poly":
        return 200 + 6 * row["k"] if key_bits == 32 else 400 + 15 * row["k"]
    kib = row["bytes"] // 1024
    lookups = row["lookups"] + 12 * (row["scheme"] == "double")
    return lookups * (20 + 150 * kib // (kib + 24576) + kib // 8192)


def test_the_spec_has_examples():
    assert len(EXAMPLES) >= 10


@pytest.mark.parametrize("key_bits, k, cap, auto, double", EXAMPLES)
def test_example(key_bits, k, cap, auto, double):
    rows = listing(key_bits, k, None if cap == "none" else cap)
    assert (chosen(rows, "auto"), chosen(rows, "double")) == (auto, double)


@pytest.mark.parametrize("seed", range(30))
def test_rule(seed):
    draw = random.Random(seed)
    key_bits, k = draw.choice([32, 64]), int(2 ** draw.uniform(1, 12))
    cap = draw.choice([None, int(2 ** draw.uniform(20, 33))])
    rows = listing(key_bits, k, cap)
    shapes = sorted((row for row in rows if row["scheme"] == "double"),
                    key=lambda row: (row["chars"], row["out_bits"]))
    modest = [row for row in shapes if row["bytes"] <= (cap or MODEST)]
    named = [row for scheme in ("simple", "poly") for row in rows if row["scheme"] == scheme]

    def cheapest(candidates):
        return name(min(candidates, key=lambda row: cost(row, key_bits))) if candidates else None

    assert chosen(rows, "double") == cheapest(modest or shapes)
    assert chosen(rows, "auto") == cheapest(named + modest)


def new(directory, *options):
    """The scheme and k of a seeded function file, or None if it is refused."""
    (directory / "f").unlink(missing_ok=True)
    done = run("new", "f", "--seed", 42, *options, program=PLAIN, cwd=directory)
    made = re.search(r": (\w+), k (\d+)", done.stdout.decode())
    return made and made.groups()


def new_scheme(directory, key_bits, w, k, cap):
    made = new(directory, "--scheme", "fastest", "--key-bits", key_bits, "--hash-bits", w, "-k", k,
               *(["--max-bytes", cap] if cap else []))
    return made and made[0]


def test_the_vectors_of_the_recommended_scheme(tmp_path):
    requests = re.findall(r"(?m)^\| (32|64) \| (32|64) \| (\d+) \| (\w+) \| `(\w+)` \|$", PLANNING)
    jobs = re.findall(r"(?m)^\| `(.* --risk .*)` \| (\d+) \| `(\w+)` \|$", PLANNING)
    assert len(requests) >= 15 and len(jobs) >= 4
    for *request, cap, scheme in requests:
        assert new_scheme(tmp_path, *request, cap.replace("none", "")) == scheme, request
    for job, k, scheme in jobs:
        assert new(tmp_path, "--for", *job.split()) == (scheme, k), job


def candidates(key_bits, w, k, cap):
    """The table of the spec: each scheme's name, bytes and score."""
    if k <= 3:
        yield "simple", 4 * w * key_bits, 25 + key_bits // 8
    yield ("poly", 16 * (12 * -(-(k - 1) // 11) + 2) + 240 * -(-k // 10),
           5 + 7 * k if key_bits == w == 32 else 10 + 18 * k)
    if key_bits == 32 and (grid := model.plan_grid(k, w, cap)):
        ct = grid.chars * grid.terms
        yield "grid", 0, 25 + 3 * ct if w == 32 else 85 + 6 * ct
    if key_bits == 64:
        yield "word", 984 + 32 * k, 30 + 7 * k
    if key_bits == 32 and k <= 100:
        yield "compact32", 245760 + 5248 * w, 300 if w == 32 else 400


def test_the_rule_of_the_recommended_scheme(tmp_path):
    draw, seen = random.Random(1), set()
    for _ in range(400):
        request = draw.choice([32, 32, 64]), draw.choice([32, 64]), int(2 ** draw.uniform(0, 9))
        # A cap matters most where it just admits a candidate, or just fails to.
        edge = draw.choice([size for _, size, _ in candidates(*request, 0) if size])
        cap = draw.choice([0, edge, edge - 1, int(2 ** draw.uniform(8, 22))])
        fitting = [row for row in candidates(*request, cap) if not cap or row[1] <= cap]
        expected = min(fitting, key=lambda row: row[2])[0] if fitting else None
        assert new_scheme(tmp_path, *request, cap) == expected, (request, cap)
        seen.add(expected)
    assert seen == {"simple", "poly", "grid", "word", "compact32", None}


def test_the_spec_rounds_the_failure_bound_as_the_code_does(tmp_path):
    spec, draw, below_1 = {}, random.Random(1), 0
    exec(re.search(r"(?s)```python\n(.*?)```", PLANNING)[1], spec)
    subprocess.run(["gcc", "-shared", "-fPIC", "-D_GNU_SOURCE", "-Itools/lib/shim", "-Iinclude",
                    "core/bound.c", "-xc", "-", "-o", tmp_path / "bound.so"], cwd=ROOT, check=True,
                   input=b"int dtab_yield(void) { return 0; }")
    code = ctypes.CDLL(tmp_path / "bound.so").dtab_bound_log
    code.restype = ctypes.c_int64
    for _ in range(40):
        c, k = draw.randint(2, 8), draw.randint(2, 12)
        shape = c, -(-32 // c), draw.randint(8, 24), draw.randint(10, 256)
        for recount in 0, 1:
            expected = min(spec["count"](*shape, k, recount), 0)
            assert code((ctypes.c_uint32 * 4)(*shape), k, recount) == expected, (shape, k)
            below_1 += expected < 0
    assert below_1 > 40
