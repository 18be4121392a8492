# SPDX-License-Identifier: GPL-2.0 OR MIT
"""dtab plan --for against exact fractions."""

import json
import random
import re
from fractions import Fraction as F
from math import comb

import pytest
from command import ROOT, output, refusal, run

MOST = 2**64 - 1
SAMPLE = "--for sample --count 1000000 --rate 1% --error 10% --risk 1e-9"


def moment(n, rate, k, chance):
    """About n * rate. Many keys go by falling factorials, which the command does not use."""
    a, b = rate.as_integer_ratio()
    c, d = chance.as_integer_ratio()
    if n <= k:
        return F(sum(comb(n, j) * c**j * (d - c)**(n - j) * (j * b - n * a)**k
                     for j in range(n + 1)), d**n * b**k)
    differences, total = [(j * b - n * a)**k for j in range(k + 1)], 0
    for j in range(k + 1):
        total = total * d + comb(n, j) * c**j * differences[0]
        differences = [y - x for x, y in zip(differences, differences[1:])]
    return F(total, d**k * b**k)


def bound(n, rate, sets, error, k, drift=0):
    return max(moment(n, rate, k, min(max(rate + d, F(0)), F(1))) for d in {drift, -drift}) \
        * sets / (error * n * rate)**k


def arguments(n, rate, sets, error, risk, bits=64):
    job = ("shard", "--buckets", sets) if sets > 1 else ("sample", "--rate", rate)
    return ("plan", "--for", *job, "--count", n, "--error", error, "--risk", risk,
            "--hash-bits", bits, "--json")


def check(n, rate, sets, error, risk, bits=64, patience=65536):
    """Returns k, or None after checking the least error that is named, if its k is in reach."""
    drift = F(1, 2**bits) + F(1, 2**58) if rate < 1 else 0

    def suffices(k, error):
        return bound(n, rate, sets, error, k) <= risk \
            and bound(n, rate, sets, error, k, drift) <= risk * (1 + F(1, 10**6))

    done = run(*arguments(n, rate, sets, error, risk, bits))
    if done.returncode:
        assert (done.returncode, done.stdout) == (1, b"")
        least = re.search(r"promised is --error ([\d.e+-]+)", done.stderr.decode())[1]
        k = json.loads(output(*arguments(n, rate, sets, least, risk, bits)))["k"]
        if k > patience:
            return None
        assert F(least) > error and suffices(k, F(least))
        lower = F(least) * F(998, 1000) - F(1, 10**19)
        assert not any(suffices(other, lower) for other in {2, k, k + 2, k + 8, 2 * k}
                       if other <= 256 or n <= 1024)
        return None
    plan = json.loads(done.stdout, parse_float=F)
    k = plan["k"]
    assert k % 2 == 0 and suffices(k, error) and (k == 2 or not suffices(k - 2, error))
    exact, printed = bound(n, rate, sets, error, k), 1 + F(1, 10**14)
    assert exact / printed <= plan["bound"] <= min(exact * F(1002, 1000), risk * printed)
    assert bound(n, rate, sets, error, k, drift) <= exact + plan["rounding_adds"]
    return k


def test_random_jobs():
    draw, found = random.Random(1), []
    for _ in range(80):
        n = draw.randint(1, 2**draw.choice([3, 7, 11, 20, 30, 45, 63]))
        sets = draw.choice([1, 1, 1, 2, 64, 1000])
        rate = F(1, sets) if sets > 1 else F(draw.randint(1, 99), 10**draw.choice([2, 2, 5, 9]))
        error = F(f"{draw.uniform(2, 14) * ((1 - rate) / (n * rate))**0.5:.3g}")
        found.append(check(n, rate, sets, error, F(1, 10**draw.randint(1, 12)),
                           draw.choice([32, 64]), patience=200))
    assert 10 < found.count(None) < 60


@pytest.mark.parametrize("n, rate, sets, error, risk, bits", [
    (MOST, "1/2", 1, "1e-8", "1e-19", 64),
    (MOST, "1e-19", 1, "1", "1e-3", 64),
    (MOST, f"{MOST - 1}/{MOST}", 1, "1e-19", "0.5", 64),
    (MOST, f"1/{2**32 - 1}", 2**32 - 1, "1e-9", "1e-19", 64),
    (1024, "1/2", 2, "0.01", "1e-19", 64),
    (1025, "1/2", 2, "0.01", "1e-19", 64),
    (1025, f"1/{2**32 - 1}", 2**32 - 1, "1", "1e-19", 64),
    (1, "1e-19", 1, "1e19", "0.5", 64),
    (5, "1e-9", 1, "1", "0.01", 64),
    (3, "1/2", 1, "1.01", "1e-9", 64),
    (10, "1/2", 1, "0.5", "1e-9", 64),
    (10**15, "1e-10", 1, "0.1", "0.01", 32),
])
def test_extremes(n, rate, sets, error, risk, bits):
    check(n, F(rate), sets, F(error), F(risk), bits)


@pytest.mark.parametrize("n, rate, error, k", [
    (100, "1/2", "1/5", 2), (10**6, "1/10", "1/10", 2), (2000, "1/3", "1/5", 4),
    (30, "9/10", "1/3", 6), (1, "1/2", "2", 60), (2, "1/2", "2", 58), (3, "1/2", "2", 20)])
def test_a_tie_suffices_and_a_hair_less_does_not(n, rate, error, k):
    tie = bound(n, F(rate), 1, F(error), k)
    room = MOST // tie.denominator
    assert check(n, F(rate), 1, F(error), tie) == k
    assert check(n, F(rate), 1, F(error), tie - F(1, room * tie.denominator)) == k + 2


@pytest.mark.parametrize("job", ["sample --rate 1", "shard --buckets 1"])
def test_nothing_left_to_chance(job):
    plan = json.loads(output(*f"plan --for {job} --count 9 --error 1e-19 --risk 1e-19".split(),
                             "--json"))
    assert (plan["k"], plan["bound"], plan["rounding_adds"]) == (2, 0, 0)


@pytest.mark.parametrize("more", ["", "--key-bits 32", "--hash-bits 32", "--risk 0.5",
                                  "--key-bits 32 --max-bytes 64K"])
def test_options_name_the_fastest_and_take_a_seed(more):
    args = ("plan", *SAMPLE.split(), *more.split())
    plan, text = json.loads(output(*args, "--json")), output(*args).decode()
    assert f"k: {plan['k']}\n" in text and f"options: {plan['options']}\n" in text
    assert all(words in text for words in ("distinct", "overstate", "Rounding", "on strings"))
    listing = output("plan", "-k", plan["k"], "--key-bits", plan["key_bits"],
                     *more.replace("--risk 0.5", "").split()).decode()
    assert f"recommended: {plan['options']}\n" in listing
    keys = "lines" if plan["key_bits"] == 64 else "text"
    assert output("hash", *plan["options"].split(), "--seed", 1, "--keys", keys, keys="1\n")


def test_what_stands_in_the_way_is_named():
    args = ("plan", *SAMPLE.split())
    assert "raise --max-bytes" in refusal(1, *args, "--max-bytes", 1)
    least = re.search(r"needs k=.* --error (\S+), unless you raise --max-bytes",
                      refusal(1, *args, "--max-bytes", 700))[1]
    assert output(*args, "--max-bytes", 700, "--error", least)
    assert "--hash-bits 64" in refusal(1, *args, "--count", 10**15, "--rate", "1e-10",
                                       "--hash-bits", 32)
    assert b"does not cover so many strings" in output(*args, "--count", 10**10)


@pytest.mark.parametrize("args, message", [
    ("--for samples", "sample or shard, not 'samples'"),
    ("--for shard --error 1", "--for shard needs --count, --buckets, --risk"),
    ("--count 5", "--count goes with --for sample or --for shard"),
    (SAMPLE + " --buckets 4", "--buckets goes with --for shard"),
    (SAMPLE + " --for shard", "--rate goes with --for sample"),
    (SAMPLE + " -k 4", "leave out -k"),
    (SAMPLE + " --all", "leave out --all"),
    (SAMPLE + " --count 0", "--count takes"),
    (SAMPLE + " --count 4294967297 --key-bits 32", "only 2^32"),
])
def test_bad_usage(args, message):
    assert message in refusal(2, "plan", *args.split())


def test_shortened_options_of_the_first_release():
    assert output(*"plan --k 64 --ha 32 --m 1M --j".split()) \
        == output(*"plan --key-bits 64 --hash-bits 32 --max-bytes 1M --json".split())


@pytest.mark.parametrize("option, value, spellings", [
    ("rate", 0.01, "0.01 .01 1% 1.0% 1/100 3/300 1e-2 1E-2 10e-3 0.001e+1 1e0% 0.01" + "0" * 30),
    ("rate", 1, "1 1. 100% 7/7 1e0 0.1e1"),
    ("risk", 1e-19, "1e-19 0.0000000000000000001 1e-17%"),
    ("error", 20, "20 20.0 2e1 2000% 40/2"),
])
def test_spellings(option, value, spellings):
    for text in spellings.split():
        plan = output("plan", *SAMPLE.split(), "--error=1", f"--{option}={text}", "--json")
        assert json.loads(plan)[option] == value


@pytest.mark.parametrize("option, more", [("rate", "1.01 101% 3/2 10"), ("error", "2e19")])
def test_bad_spellings(option, more):
    for text in ["", " 1", *more.split(), *"0 0% 0/1 1/0 0/0 -1 +1 . % 1e 1e- e1 1/ /2 1/2% 0.5/2 "
                 "0,5 1..0 1%% 0x1 nan inf 1e-20 1e99999 1/18446744073709551616".split()]:
        assert f"--{option} takes" in refusal(2, "plan", *SAMPLE.split(), f"--{option}={text}")


def test_the_table_in_the_guarantees():
    rows = re.findall(r"(?m)^\| (sample|shard) \| (\S+) \| (\S+) \| (\S+) \| (\S+) \| (\d+) \|$",
                      (ROOT / "docs/guarantees.md").read_text())
    assert len(rows) == 4
    for job, count, rate, error, risk, k in rows:
        rate, error = (F(text.replace("%", "e-2")) for text in (rate, error))
        sets = rate.denominator if job == "shard" else 1
        assert check(int(count.replace(",", "")), rate, sets, error, F(risk)) == int(k)
