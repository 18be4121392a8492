# SPDX-License-Identifier: GPL-2.0 OR MIT
"""The request fastest, and that it leaves seeded command lines alone."""

from pathlib import Path

import pytest

from command import PLAIN, library, output, refusal, run

FLAGS = Path("/proc/cpuinfo").read_text().split()
WIDE = "clmul" if {"vpclmulqdq", "pmull"} & set(FLAGS) else "word"


@pytest.mark.parametrize("options, scheme", [
    ((), "grid"), (("-k", 16), "grid"), (("-k", 5000, "--hash-bits", 64), "grid"),
    (("--key-bits", 64), WIDE), (("--keys", "lines", "-k", 5), "word"),
    (("--key-bits", 64, "-k", 3), "simple"), (("--max-bytes", "8K"), "poly"),
    (("--max-bytes", "500K"), "compact32"), (("--hash-bits", 64), "compact32")])
def test_the_choice_is_named_beside_the_seed_and_refused_with_one(options, scheme):
    done = run("hash", "--scheme", "fastest", *options, keys="1\n2\n", program=PLAIN)
    said = done.stderr.decode().removeprefix("dtab: using ").split()
    assert said[:3] == ["--scheme", scheme, "--seed"]
    assert output("hash", *options, *said, keys="1\n2\n", program=PLAIN) == done.stdout
    assert f"ask for {scheme}" in refusal(2, "hash", "--scheme", "fastest", "--seed", 1, *options)


@pytest.mark.parametrize("options, function", [
    ((), dict(scheme="double32")), (("--key-bits", 64), dict(scheme="poly", key_bits=64)),
    (("-k", 200), dict(scheme="poly", k=200)), (("--scheme", "auto"), dict(scheme="poly"))])
def test_a_drawn_seed_keeps_the_frozen_defaults(options, function):
    done = run("hash", *options, keys="5\n", program=PLAIN)
    seed = int.from_bytes(bytes.fromhex(done.stderr.split()[-1].decode()), "little")
    assert done.stdout == library([5], seed=seed, **function)


def test_a_scheme_implies_its_width_and_names_another():
    assert output("hash", "--scheme", "word", "--seed", 7, keys=f"{2**64 - 1}\n") == \
        library([2**64 - 1], "word", key_bits=64)
    assert "such as word" in refusal(2, "hash", "--scheme", "grid", "--keys", "lines")
    assert "grid takes 32" in refusal(2, "hash", "--scheme", "word", "--key-bits", 32)
    assert "those of poly fit" in refusal(1, "hash", "--scheme", "grid", "--max-bytes", "8K")


def test_plan_recommends_what_is_fast_anywhere_and_says_where_clmul_is_slow():
    text = output("plan", "--key-bits", 64, program=PLAIN).decode()
    assert "recommended: --scheme word -k 100" in text
    [row] = [line for line in text.splitlines() if "slow" in line]
    assert row.startswith("clmul") and "in BPF and in a module's single calls" in row
    assert ("on this processor" in row) == (not {"pclmulqdq", "pmull"} & set(FLAGS))
    assert b"--scheme word" in output("plan", "--for=sample", "--count=1e6", "--rate=1%",
                                      "--error=10%", "--risk=1e-9")


def test_publish_says_that_clmul_is_slow():
    assert b"clmul is slow in BPF" in run("publish", 0, "--scheme", "clmul").stderr
    assert b"slow" not in run("publish", 0, "--scheme", "fastest", "--key-bits", 64).stderr
