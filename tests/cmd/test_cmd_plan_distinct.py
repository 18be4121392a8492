# SPDX-License-Identifier: GPL-2.0 OR MIT
"""dtab plan --for distinct, against the bound in exact fractions."""

import json
import re
from fractions import Fraction
from math import comb

import pytest
from command import output, refusal


def plan(error, risk):
    return json.loads(output(*f"plan --for distinct --json --error {error} --risk {risk}".split()))


def bound(mean, gap, k):
    """The least of Poisson's even central moments up to k, each over that power of the gap."""
    moments = [1, 0]
    for n in range(1, k):
        moments.append(mean * sum(comb(n, i) * moments[i] for i in range(n)))
    return min(moments[j] / gap**j for j in range(0, k + 1, 2)) if gap > 0 else 1


def keeps(size, k, error, risk):
    low, high = ((size - 1) * (1 + side * Fraction(error)) for side in (-1, 1))
    return max(bound(max(low, 0), size - max(low, 0), k),
               bound(high, high - size + 1, k)) <= Fraction(risk) / 2


JOBS = [("0.05", "0.01"), ("0.1", "1e-6"), ("0.01", "1e-9"), ("0.5", "0.1"), ("3", "0.001")]


@pytest.mark.parametrize("error, risk", JOBS)
def test_the_promise_holds(error, risk):
    p = plan(error, risk)
    assert keeps(p["size"], p["k"], error, risk)
    assert 0 < p["below"] <= p["above"] <= float(error)


@pytest.mark.parametrize("error, risk", JOBS)
def test_no_smaller_size_or_k_would_do(error, risk):
    p = plan(error, risk)
    assert not keeps(p["size"] - 1, 64, error, risk)
    assert not keeps(p["size"], p["k"] - 2, error, risk)


@pytest.mark.parametrize("risk, below, above", [("0.01", 5.1, 5.4), ("1e-6", 8.2, 8.9)])
def test_the_default_size_has_its_known_sides(risk, below, above):
    p = plan(f"{above}%", risk)
    assert p["size"] == pytest.approx(4096, rel=0.02)
    assert 100 * p["below"] == pytest.approx(below, abs=0.1)


def test_the_text_says_the_same():
    p = plan("5%", "1%")
    said = output(*"plan --for distinct --error 5% --risk 1%".split()).decode()
    assert said.startswith(f"size: {p['size']}\nk: {p['k']}\n") and p["options"] in said


def test_beyond_the_largest_size_it_names_an_error_that_works():
    said = refusal(1, *"plan --for distinct --error 1e-5 --risk 1e-19".split())
    assert 0.99 * 2**24 < plan(re.search(r"--error (\S+),", said)[1], "1e-19")["size"] <= 2**24


@pytest.mark.parametrize("status, args, message", [
    (2, "--error 5%", "--for distinct needs --risk"),
    (2, "--error 5% --risk 1", "below 1"),
    (2, "--error 5% --risk 1% --count 9", "--count goes with"),
    (2, "--error 5% --risk 1% --hash-bits 32", "64-bit keys and hashes"),
    (1, "--error 5% --risk 1% --max-bytes 8", "raise --max-bytes")])
def test_refusals(status, args, message):
    assert message in refusal(status, "plan", "--for", "distinct", *args.split())
