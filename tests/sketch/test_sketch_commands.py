# SPDX-License-Identifier: GPL-2.0 OR MIT
"""dtab distinct and dtab merge, against a second implementation of the sketches."""

import json
import os
import random
import resource
import struct
from fractions import Fraction

import pytest

import model
import sketch_model
from command import PLAIN, ROOT, noted, output, refusal, run, text

SEED = "--seed", 42
F = model.Function("word", 64, 64, (42).to_bytes(32, "little"), 10)


def result(*arguments, **options):
    return json.loads(output(*arguments, "--json", **options))


def test_the_vectors_are_those_of_the_manual_and_the_c_tests():
    assert (ROOT / "kunit/sketch_vectors.h").read_text() == sketch_model.c_header()
    manual = "".join((ROOT / "docs/formats.md").read_text().split())
    assert all(data.hex() in manual for data in sketch_model.vectors().values())


@pytest.mark.parametrize("size, count", [(2, 0), (3, 10), (50, 49), (50, 50), (9000, 9500)])
def test_the_saved_bytes_are_the_models(tmp_path, size, count):
    keys = text(random.Random(1).sample(list(range(count)) * 2, 2 * count))
    hashes = [int(h, 16) for h in output("hash", "--scheme=word", "-k10", *SEED, keys=keys).split()]
    output("distinct", "-k10", *SEED, "--size", size, "--save", tmp_path / "s", keys=keys)
    assert (tmp_path / "s").read_bytes() == sketch_model.distinct(F, size, hashes)


def with_largest(tmp_path, size, k):
    """A full sketch whose V is 2^-20."""
    f = model.Function("word", 64, 64, F.seed, k)
    (tmp_path / "s").write_bytes(
        sketch_model.saved(f, 1, (size, size), 0, [*range(size - 1), 2**44]))
    return tmp_path / "s"


@pytest.mark.parametrize("risk, k, below, above", [
    ("0.01", 4, 7.4, 8.0), ("0.01", 8, 5.3, 5.5), ("0.01", 100, 5.1, 5.4), ("1e-6", 4, 53, 113),
    ("1e-6", 8, 16, 19), ("1e-6", 16, 9.1, 10.0), ("1e-6", 65536, 8.2, 8.9)])
def test_half_widths(tmp_path, risk, k, below, above):
    r = result("merge", "--risk", risk, with_largest(tmp_path, 4096, k))
    assert r["estimate"] == 4095 << 20
    assert (100 - 100 * r["low"] / r["estimate"], 100 * r["high"] / r["estimate"] - 100) == \
        pytest.approx((below, above), rel=0.03)
    added = r["high"] * (r["high"] / 2**20) / 2**63
    assert added < r["risk"] - float(risk) < 1.2 * added


@pytest.mark.parametrize("size, k, risk", [
    (2, 2, "0.5"), (2, 30, "0.01"), (10, 3, "0.1"), (100, 7, "1e-3"), (300, 60, "1e-12")])
def test_each_end_is_just_outside_the_exact_one(tmp_path, size, k, risk):
    r = result("merge", "--risk", risk, with_largest(tmp_path, size, k))
    a, b, step = Fraction(r["low"], 2**20), Fraction(r["high"], 2**20), Fraction(2, 2**20)
    bound, half = sketch_model.bound, Fraction(risk) / 2
    assert bound(a, size - a, k) <= half < bound(a + step, size - a - step, k)
    assert bound(b, b - size + 1, k) <= half < bound(b - step, b - step - size + 1, k)


def test_the_line_says_what_the_json_says():
    options = "distinct", *SEED, "--size=100", "--keys=lines"
    r = result(*options, keys=text(range(5000)))
    assert r["low"] < 5000 < r["high"]
    assert output(*options, keys=text(range(5000))).decode() == \
        f"{r['estimate']} distinct keys: between {r['low']} and {r['high']}, " \
        "except with a chance of at most 0.01001\n"
    assert output(*options, keys="a\nb\na\n").startswith(b"2 distinct keys: exactly")


def test_parts_merge_into_the_sketch_of_the_whole(tmp_path):
    for name, size, keys in ("a", 64, range(900)), ("b", 200, range(500, 3000)), \
            ("all", 64, range(3000)):
        output("distinct", *SEED, "--size", size, "--save", name, "--threads=2", keys=text(keys),
               cwd=tmp_path)
    whole = (tmp_path / "all").read_bytes()
    assert noted("merge", "b", "-", "--save=-", keys=(tmp_path / "a").read_bytes(),
                 cwd=tmp_path)[0] == whole
    (tmp_path / "a").chmod(0o640)
    (tmp_path / "link").symlink_to("a")
    assert noted("merge", "a", "b", "--save=link", cwd=tmp_path)[0] == \
        output("merge", "all", cwd=tmp_path)
    assert (tmp_path / "a").read_bytes() == whole
    assert (tmp_path / "a").stat().st_mode & 0o777 == 0o640


def test_counts_merge(tmp_path):
    weighted = [(F.hash(key), 1000) for key in range(10)]
    (tmp_path / "c").write_bytes(sketch_model.counts(F, 2, 8, weighted))
    r = result("merge", "c", "c", "--save=d", cwd=tmp_path)
    assert (r["total"], r["margin"]) == (20000, 10 * 20000 // 256)
    assert (tmp_path / "d").read_bytes() == sketch_model.counts(F, 2, 8, weighted * 2)


GOOD = sketch_model.vectors()["distinct"]


def patched(offset, form, value, data=GOOD):
    """With a checksum that fits."""
    body = bytearray(data[:-8])
    struct.pack_into(form, body, offset, value)
    return sketch_model.sealed(bytes(body))


@pytest.mark.parametrize("data, cause", [
    (b"", "empty"), (b"1\n2\n", "not a saved sketch"), (GOOD[:-1], "cut short"),
    (GOOD * 2, "more bytes follow"), (GOOD.replace(b"\r\n", b"\n"), "copied as text"),
    (GOOD[:-1] + b"!", "checksum"), (patched(8, "<I", 3), "later format"),
    (patched(12, "<I", 3), "later release"), (patched(24, "<I", 1), "out of range"),
    (patched(28, "<I", 2**32 - 1), "out of range"), (patched(32, "<I", 4), "out of range"),
    (patched(56, "<Q", 0), "out of order"), (patched(40, "<Q", 1), "not zero"),
    (patched(40, "<Q", 54, sketch_model.vectors()["counts"]), "exceeds its total"),
    (patched(16, "<Q", 1), "different functions"), (sketch_model.vectors()["counts"], "of counts"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_bad_sketches_are_refused_by_name(tmp_path, data, cause):
    (tmp_path / "good").write_bytes(GOOD)
    (tmp_path / "b\x1bad").write_bytes(data)
    message = refusal(1, "merge", "good", "b\x1bad", "--save=good", cwd=tmp_path)
    assert cause in message and "b\\x1bad" in message
    assert (tmp_path / "good").read_bytes() == GOOD


def test_an_endless_input_is_refused():
    assert "not a saved sketch" in refusal(1, "merge", "/dev/zero")


def test_saving_destroys_nothing(tmp_path):
    (tmp_path / "keys").write_text(text(range(5000)))
    (tmp_path / "old").write_bytes(GOOD)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    job = "distinct", *SEED, "keys"
    assert "other than a sketch" in refusal(1, *job, "--save=keys", cwd=tmp_path)
    assert "No such file" in refusal(1, *job, "--save=no/such", cwd=tmp_path)
    assert "No such file" in refusal(1, *job, "missing", "--save=old", cwd=tmp_path)
    assert "No space" in refusal(1, *job, "--save=/dev/full", cwd=tmp_path)
    assert "too large" in refusal(
        1, *job, "--save=old", cwd=tmp_path, program=PLAIN,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)))
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize("k", [4, 100])
@pytest.mark.parametrize("how", ["--rate=2%", "--rate=80%", "--rate=3% --invert"])
def test_its_own_sample_is_refused(k, how):
    function = "--scheme=word", f"-k{k}"
    sample = output("sample", *function, *SEED, *how.split(), keys=text(range(250000)),
                    program=PLAIN)
    assert "by this same function" in refusal(1, "distinct", *function, *SEED, keys=sample,
                                              program=PLAIN)
    r = result("distinct", *function, "--seed=43", keys=sample, program=PLAIN)
    assert r["low"] < sample.count(b"\n") < r["high"]


@pytest.mark.parametrize("order", [1, -1])
def test_a_smaller_sketch_widens_a_merge(tmp_path, order):
    for name, size, count in ("large", 131072, 100_000), ("few", 8192, 3000), ("idle", 4096, 0):
        output("distinct", *SEED, "--size", size, "--save", name, keys=text(range(count)),
               cwd=tmp_path, program=PLAIN)
    out, said = noted("merge", *["large", "idle", "few"][::order], cwd=tmp_path, program=PLAIN)
    assert out == output("distinct", *SEED, keys=text(range(100_000)), program=PLAIN)
    assert "idle has the size 4096" in said and "131072" in said and said.count("\n") == 1
    assert b"exactly" in output("merge", *["few", "idle"][::order], cwd=tmp_path)


def test_a_small_sample_is_counted_but_not_saved():
    sample = output("sample", "--scheme=word", *SEED, "--rate=1%", keys=text(range(20000)))
    line, warning = noted("distinct", *SEED, keys=sample)
    assert int(line.split()[0]) == sample.count(b"\n") and "same function" in warning
    assert "same function" in refusal(1, "distinct", *SEED, "--save", os.devnull, keys=sample)


@pytest.mark.parametrize("size", [2, 3, 5, 64])
def test_innocent_keys_are_not_refused(size):
    for seed in range(40):
        output("distinct", "--seed", seed, "--size", size, "-k", 2 + seed % 2 * 30,
               keys=text(range(300)), program=PLAIN)


@pytest.mark.parametrize("options, cause", [
    ("-k 1", "k of at least 2"), ("--hash-bits 32", "64-bit hashes"), ("--size 1", "--size"),
    ("--scheme compact32", "64-bit keys"), ("--key-bits 32", "64-bit keys"),
    ("--size 2e7", "--size"), ("--risk 1", "below 1"), ("--risk 0", "--risk")])
def test_bad_usage(options, cause):
    done = run("distinct", *SEED, *options.split())
    assert done.returncode == 2 and cause in done.stderr.decode()


def test_a_function_file_names_the_function(tmp_path):
    output("new", "f", "-k10", *SEED, cwd=tmp_path)
    assert noted("distinct", "--function=f", "--size=3", "--save=-", keys=text(range(1, 11)),
                 cwd=tmp_path)[0] == GOOD
    assert "other than a sketch" in refusal(1, "distinct", "--function=f", "--save=f", cwd=tmp_path)
