# SPDX-License-Identifier: GPL-2.0 OR MIT
"""dtab bound and dtab plan."""

import json
from decimal import Decimal, getcontext
from fractions import Fraction
from math import ceil, comb, factorial, log2

import pytest
from command import PLAIN, output, refusal

FIELDS = ("chars", "in_bits", "out_bits", "derived")


def shape_options(shape):
    return [f"--{name.replace('_', '-')}={value}" for name, value in zip(FIELDS, shape)]


def bound(shape, *options, **how):
    return json.loads(output("bound", *shape_options(shape), *options, "--json", **how))


@pytest.mark.parametrize("shape, published, conservative, from_four", [
    ((2, 16, 16, 20), "1.44e-42", "2.45e-31", "1.44e-42"),
    ((3, 22, 22, 24), "1.36e-49", "7.77e-34", "1.36e-49"),
    ((4, 16, 32, 14), "8.90e-36", "2.29e-21", "8.90e-36"),
    ((4, 16, 16, 88), "1.58e-24", "1.58e-24", "1.58e-24"),
])
def test_known_bounds(shape, published, conservative, from_four):
    printed = output("bound", *shape_options(shape), "-k", 100).decode()
    assert f"published:    {published} = " in printed
    assert f"conservative: {conservative} = " in printed
    answer = bound(shape)
    assert f"{10 ** answer['published_log10']:.2e}" == published
    assert f"{10 ** answer['conservative_log10']:.2e}" == conservative
    assert answer["proven"]
    assert f"{10 ** bound(shape, '--from-length', 4)['conservative_log10']:.2e}" == from_four


def sums(shape, k, epsilon):
    """The three sums as they are written, in numbers that cannot underflow."""
    getcontext().prec = 20
    c, d, eps, e = shape[0], shape[3], Decimal(epsilon), Decimal(1).exp()
    phi, psi = Decimal(2) ** shape[1], Decimal(2) ** shape[2]
    total = [0, 0, 0]
    for a in range(1, c + 1):
        for n in range(2 * a, k * a + 1):
            ql, per = eps * d * n / (2 * c), Decimal(n) / a
            lists, keys = (e * phi / per) ** n, (e * per ** a / k) ** k
            p = (e * per ** (2 * a - 1) / (eps * 2 ** (a - 1) * psi)) ** ql
            q = (e * k * k / (eps * per * psi)) ** ql
            sure = keys if n ** a >= k * a ** a else 1
            m = ceil(Fraction(epsilon) * d * n / (2 * c))
            equations = (per * per / 2) ** a * d if a > 1 else comb(n, 2) * d - Decimal(m - 1) / 2
            recount = min(equations ** m, sure * (Decimal(k * k * d) / 2) ** m) \
                * (a * phi) ** n / factorial(n) / factorial(m) / psi ** m
            for i, term in enumerate((lists * min(p, keys * q), lists * min(p, sure * q), recount)):
                total[i] += comb(c, a) * term
    return [float(value.log10()) for value in total]


@pytest.mark.parametrize("shape, k, epsilon", [
    ((2, 16, 16, 60), 50, "0.5"), ((3, 11, 24, 200), 27, "0.3"), ((1, 8, 32, 256), 9, "1"),
    ((2, 16, 16, 20), 50, "0.1"),
])
def test_expansion(shape, k, epsilon):
    answer = bound(shape, "-k", k, "--epsilon", epsilon)
    expected = sums(shape, k, epsilon)
    assert [answer[f"{name}_log10"] for name in ("published", "conservative", "recount")] == \
        pytest.approx(expected, abs=1e-5)
    assert answer["proven"] == (max(expected[1:]) * log2(10) <= -64)


def test_weak_shape_proves_nothing():
    printed = output("bound", *shape_options((2, 16, 8, 4))).decode()
    assert printed.count("proves nothing") == 3 and "proven:       no" in printed


def plan(*options):
    return json.loads(output("plan", *options, "--json"))["functions"]


def failure_bits(shape, k):
    answer = bound(shape, "-k", k, program=PLAIN)
    return -max(answer["conservative_log10"], answer["recount_log10"]) * log2(10)


@pytest.mark.parametrize("key_bits, k, cap", [(32, 256, 40 << 20), (64, 100, 200 << 20)])
def test_planned_shapes_are_proven_and_least(key_bits, k, cap):
    rows = plan("--key-bits", key_bits, "-k", k, "--max-bytes", cap)
    assert all(row["bytes"] <= cap and row["k"] >= k for row in rows)
    shapes = [row for row in rows if row["scheme"] == "double"]
    assert shapes and shapes == sorted(shapes, key=lambda row: row["lookups"])
    for row in shapes:
        c, in_bits, out_bits, d = (row[name] for name in FIELDS)
        assert c * in_bits >= key_bits and row["lookups"] == c + d
        assert row["bytes"] - row["shared_bytes"] == (d << out_bits) * key_bits // 8
        assert 64 <= row["failure_bits"] <= failure_bits((c, in_bits, out_bits, d), k)
        assert failure_bits((c, in_bits, out_bits, d - 1), k) < 64.2


def test_named_schemes_that_qualify():
    def named(*options):
        return {row["scheme"] for row in plan(*options)} - {"double", "recursive"}

    assert named("-k", 3) == {"simple", "compact32", "double32", "poly", "grid"}
    assert named("--key-bits", 64) == {"double64", "triple64", "poly", "word", "clmul"}
    assert named("--max-bytes", "9M") == {"compact32", "poly", "grid"}
    assert "raise --max-bytes" in refusal(1, "plan", "--max-bytes", 16)


@pytest.mark.parametrize("scheme", ["double", "auto"])
def test_marked_row_is_what_hash_uses(scheme):
    request = ("-k", 40, "--max-bytes", "12M")
    rows = plan(*request)
    [row] = [row for row in rows if scheme in row["chosen_by"]]
    spelled = shape_options(row[name] for name in FIELDS) if row["scheme"] == "double" else []
    chosen, explicit = (
        output("hash", *request, "--seed", 1, "--scheme", *how, keys="1\n2\n", program=PLAIN)
        for how in ([scheme], [row["scheme"], *spelled]))
    assert chosen == explicit
    table = output("plan", "--all", *request).decode().splitlines()[1:]
    assert len(table) == len(rows) and table[rows.index(row)].endswith(", ".join(row["chosen_by"]))


@pytest.mark.parametrize("request_", [(), ("-k", 3, "--hash-bits", 64), ("--key-bits", 64),
                                      ("-k", 40, "--max-bytes", "300K")])
def test_the_short_listing_has_each_scheme_once_and_options_to_paste(request_):
    _, *table, _, advice = output("plan", *request_).decode().splitlines()
    rows = plan(*request_)
    assert sorted(line.split()[0] for line in table) == sorted({row["scheme"] for row in rows})
    options = advice.removeprefix("recommended: ").split()
    [row] = [row for row in rows if "fastest" in row["chosen_by"]]
    if row["scheme"] == "clmul":
        [row] = [row for row in rows if row["scheme"] == "word"]
    assert options[:4] == ["--scheme", row["scheme"], "-k", str(row["k"])]
    assert output("hash", *options, "--seed", 1, keys="1\n") == \
        output("hash", *request_, "--scheme", row["scheme"], "--seed", 1, keys="1\n")
