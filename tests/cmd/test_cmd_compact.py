# SPDX-License-Identifier: GPL-2.0 OR MIT
"""compact32 in the command: its values, its bound, and the verdicts on key sets."""

import json
import random
from fractions import Fraction
from math import comb, factorial, log2

import model
import pytest
from command import PLAIN, ROOT, output, refusal, run


def bound(*options):
    return json.loads(output("bound", "--scheme", "compact32", "--json", *options, program=PLAIN))


@pytest.mark.parametrize("hash_bits", [32, 64])
def test_values_are_the_models_at_any_k(hash_bits):
    rng = random.Random(hash_bits)
    f = model.Function("compact32", 32, hash_bits, rng.randbytes(32))
    keys = [rng.getrandbits(32) for _ in range(140)]
    printed = output("hash", "--scheme", "compact32", "--hash-bits", hash_bits, "--seed",
                     f.seed.hex(), "-k", rng.randint(1, 100), keys="\n".join(map(str, keys)))
    assert [int(value, 16) for value in printed.split()[::9]] == list(map(f.hash, keys[::9]))


def test_the_reported_bound_is_the_computed_one():
    computed = bound()
    [row] = [row for row in json.loads(output("plan", "--json", program=PLAIN))["functions"]
             if row["scheme"] == "compact32"]
    assert computed["proven"] and row["failure_bits"] == int(-computed["bound_log2"]) == 64
    assert (row["k"], row["derived"]) == (computed["k"], computed["derived"])
    page = (ROOT / "docs/compact32.md").read_text()
    for line in output("bound", "--scheme", "compact32").decode().splitlines():
        if line.startswith(("B(", "bound:")):
            assert line.split()[-1] in page


def formula(keys, t, d=36, q=342, r=2, alphabets=(2048, 2048, 1024)):
    """B(t) as docs/compact32.md words it. Floats suffice for so few keys."""
    def p(k):
        return Fraction(factorial(k), q**k) * sum(Fraction(q, 2)**i / factorial(i)
                                                  for i in range(1, k // 2 + 1))

    def lam(u):
        return max(float(p(k))**(1 / k) for k in range(1, u + 1))

    def n(m, u, s):
        return min(comb(m * m, s), comb(m, u)**2 * comb(u * u, s))

    def e(u, s, dead):
        return n(2048, u, s) * comb(d, dead) * rho**u * lam(u)**max(0, u * dead - r * (s - u))

    rho, total = 1 / (1 - 2047 * comb(d, r + 1) / q**(r + 1)), 0
    for m in range(2, keys // 2 + 1):
        f = {s: sum(min(n(m, u, s), t * e(u, s, dead) * (d + 1) * s**3 / 2) * lam(m)**(d - dead)
                    for u in range(2, min(m, s) + 1) for dead in range(d + 1))
             for s in range(2, keys + 1, 2)}
        power = [1] + [0] * keys
        for _ in range(m):
            power = [sum(power[size - s] * f[s] for s in f if s <= size)
                     for size in range(keys + 1)]
        boxes = comb(alphabets[0], m) * comb(alphabets[1], m) * comb(alphabets[2], m)
        total += boxes * rho**m * sum(power)
    return total


@pytest.mark.parametrize("k", [4, 7, 12])
def test_the_bound_is_the_formula_rounded_up(k):
    computed, b0, b1 = bound("-k", k), formula(k, 2**54), formula(k, 2**66)
    for name, true in ("b0", b0), ("b1", b1), ("bound", 3 * (b0 + b1 / 2**54 + 2**-66)):
        assert 0 <= computed[f"{name}_log2"] - log2(true) < 1e-5


def test_bound_knows_the_named_shapes():
    assert output("bound", "--scheme", "double32") == output(
        "bound", "--chars", 2, "--in-bits", 16, "--out-bits", 16, "--derived", 20)


@pytest.mark.parametrize("command, status, cause", [
    ("bound --scheme compact32 -k 101", 2, "up to 100"),
    ("bound --scheme compact32 --epsilon 0.5", 2, "the paper's bound"),
    ("bound --scheme compact32 --derived 30", 2, "not both"),
    ("bound --scheme word", 2, "takes compact32"),
    ("verify --scheme compact32 --short-codes", 2, "drop --short-codes"),
    ("hash --scheme compact32 -k 101", 1, "does not reach"),
    ("hash --scheme compact32 --key-bits 64", 2, "that width")])
def test_refusals(command, status, cause):
    assert cause in refusal(status, *command.split())


def verdict(keys, scheme="compact32"):
    done = run("verify", "--scheme", scheme, keys="\n".join(map(str, keys)), program=PLAIN)
    return dict(line.split(": ", 1) for line in done.stdout.decode().splitlines())


def test_verify_counts_the_entries_that_the_model_reads():
    keys = [a << 22 | b << 11 | c for a in range(6) for b in range(6) for c in range(6)]
    entries = set()
    for key in keys:
        x = [key >> 11 * i & 2047 for i in range(3)]
        y = map(sum, zip(*(model.compact_rows(i)[x[i]] for i in range(3))))
        entries.update(enumerate([*y, *x]))
    report = verdict(keys)
    assert report["expansion"] == f"{len(entries) / len(keys):.3f} of 39"
    assert report["verdict"] == "independent"


def test_verdicts_on_large_sets_and_their_remedy():
    assert verdict(range(5000))["verdict"] == "independent"
    assert verdict(range(41985))["verdict"] == "dependent"
    assert "double32 peels" in verdict(range(9000))["reason"]
    assert verdict(range(9000), "double32")["verdict"] == "independent"
