# SPDX-License-Identifier: GPL-2.0 OR MIT
"""dtab verify as a user sees it; test_verify.c holds its algorithms to brute force."""

import functools
import operator
import os
import struct
import subprocess

import pytest

import model

SEED = (42).to_bytes(32, "little")
BYTE_SHAPE = "--chars 4 --in-bits 8 --out-bits 8 --derived 100 -k 4"


def dtab(options, keys=b""):
    if not isinstance(keys, bytes):
        keys = "".join(f"{key}\n" for key in keys).encode()
    return subprocess.run([os.environ["DTAB"], *options.split()], input=keys, capture_output=True)


def verify(options, keys=b"", warning=b""):
    """The report's fields, and the keys after them."""
    done = dtab(f"verify {options}", keys)
    assert warning in done.stderr if warning else done.stderr == b""
    lines = done.stdout.decode().splitlines()
    end = next((i + 1 for i, line in enumerate(lines) if line.startswith("proof: ")), len(lines))
    report = dict(line.split(": ", 1) for line in lines[:end])
    assert done.returncode == (report["verdict"] not in ("independent", "no short code"))
    return report, lines[end:]


def xor_of_hashes(options, keys):
    hashes = dtab(f"hash {options}", keys).stdout.split()
    assert len(hashes) == len(keys) > 0
    return functools.reduce(operator.xor, (int(h, 16) for h in hashes))


def test_a_hundred_thousand_keys_are_independent():
    report, _ = verify("--seed 42", range(100_000))
    assert (report["keys"], report["unpeeled"], report["verdict"]) == ("100000", "0", "independent")


def test_expansion_is_the_models():
    keys = [a << 8 | b for a in range(12) for b in range(12)]
    f = model.Function("double", 32, 32, SEED, 4, model.Shape(4, 8, 8, 100))
    entries = {entry for key in keys for entry in enumerate(f.bottom_characters(key))}
    assert verify(BYTE_SHAPE, keys)[0]["expansion"] == f"{len(entries) / len(keys):.3f} of 100"


def test_a_rectangle_is_dependent_under_simple_only():
    keys = [0x10000, 0x0102, 0x0103, 77, 0x0402, 0x0403]
    report, proof = verify("--scheme simple", keys)
    assert (report["verdict"], proof) == ("dependent", ["258", "259", "1026", "1027"])
    assert verify("--scheme double32", keys)[0]["verdict"] == "independent"


def test_simple_is_decided_beyond_the_limit_of_the_rank():
    report, proof = verify("--scheme simple --key-bits 64",
                           [i**3 * 0x9E3779B97F4A7C15 % 2**64 for i in range(10_000)])
    assert (report["unpeeled"], report["verdict"]) == ("10000", "dependent")
    for seed in 1, 2:
        assert xor_of_hashes(f"--scheme simple --key-bits 64 --seed {seed}", proof) == 0


@pytest.mark.parametrize("count, unpeeled, verdict", [
    (4097, "4096", "independent"), (4098, "4097", "undecided"), (25601, "25601", "dependent")])
def test_sets_that_do_not_peel(count, unpeeled, verdict):
    report, proof = verify(BYTE_SHAPE, [i * 2654435761 % 2**32 for i in range(count)])
    assert (report["unpeeled"], report["verdict"], proof) == (unpeeled, verdict, [])
    if verdict == "dependent":
        assert report["proof"] == "all 25601 keys share only 25600 entries"


def test_a_repeated_key_counts_once():
    report, _ = verify("", [*range(9000), "0x10", "0.0.1.0", 8999])
    assert (report["keys"], report["repeats"], report["verdict"]) == ("9000", "3", "independent")


def test_a_repeated_line_counts_once():
    lines = [f"line number {i}" for i in range(9000)]
    report, _ = verify("--scheme triple64 --seed 1 --keys lines", lines + lines[:5])
    assert (report["keys"], report["repeats"], report["verdict"]) == ("9000", "5", "independent")


def test_lines_that_collide_are_not_repeats():
    """With the seed in hand, a first word that cancels NH's key hides the second word."""
    word = struct.pack("<Q", -model.Function("simple", 64, 64, SEED).nh_key(0) % 2**64)
    lines = b"first\n" + word + b"one\x1b\n" + word + b"two\x1b\n"
    report, proof = verify("--scheme simple --seed 42 --keys lines", lines, b"not UTF-8")
    assert (report["keys"], report["repeats"], report["verdict"]) == ("3", "0", "dependent")
    assert [line[-7:] for line in proof] == [r"one\x1b", r"two\x1b"]
    report, _ = verify("--scheme simple --seed 43 --keys lines", lines, b"not UTF-8")
    assert report["verdict"] == "independent"


def test_the_limit_on_keys():
    assert verify("--scheme simple --keys u32le", bytes(40_000_000))[0]["repeats"] == "9999999"
    done = dtab("verify --scheme simple --keys u32le /dev/zero")
    assert (done.returncode, done.stdout) == (1, b"")
    assert b"over 10000000 keys" in done.stderr


def test_double32_has_no_short_code():
    report, _ = verify("--short-codes")
    assert report["verdict"] == "no short code"
    assert report["level 1"].startswith("two rows agree in at most 2 of 20 positions")
    assert report["conservative bound"] == "1.44e-42, down from 2.45e-31"


def test_short_codes_checks_both_levels():
    report, _ = verify("--short-codes --scheme recursive")
    assert "of 48 positions" in report["level 1"] and "of 30 positions" in report["level 2"]


@pytest.mark.parametrize("options, keys, status, cause", [
    ("", b"", 1, "no keys"),
    ("", b"1\nx\n", 1, ":2:"),
    ("", b"4294967296\n", 1, ":1:"),
    ("--scheme poly", b"1\n", 2, "no tables"),
    ("--scheme word", b"1\n", 2, "word, which has no tables"),
    ("--scheme grid", b"", 1, "no keys"),
    ("--scheme grid", b"4294967296\n", 1, ":1:"),
    ("--scheme fastest --seed 1", b"1\n", 2, "seed"),
    ("--short-codes --scheme grid", b"", 2, "grid, which has no public tables"),
    ("--short-codes --scheme fastest", b"", 2, "grid, which has no public tables"),
    ("--key-bits 64", b"1\n", 2, "no tables"),
    ("--scheme simple --keys lines", b"a\n", 2, "needs --seed"),
    ("--short-codes keys.txt", b"", 2, "takes no keys"),
    ("--short-codes --field 2", b"", 2, "takes no keys"),
    ("--short-codes --scheme simple", b"", 2, "no first level"),
    ("--short-codes --chars 2 --in-bits 19 --out-bits 8 --derived 60 -k 4", b"", 1, "too many"),
])
def test_refusals(options, keys, status, cause):
    done = dtab(f"verify {options}", keys)
    assert (done.returncode, done.stdout) == (status, b"")
    assert cause in done.stderr.decode()
