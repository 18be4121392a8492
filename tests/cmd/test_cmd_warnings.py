# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Each warning of a failed condition: its harm is real, its remedy works, and good use is quiet."""

import random
import re
import tempfile
from collections import Counter
from pathlib import Path

import pytest
from command import DTAB, PLAIN, SIMPLE, noted, output, run, text

MANY = text(range(200_000))
OTHER_SEED = "--seed", 8


def sample(rate, *options, keys=MANY):
    return output("sample", *SIMPLE, "--rate", rate, *options, keys=keys, program=PLAIN)


def first_shard(buckets, *options):
    rows = output("hash", *SIMPLE, "--buckets", buckets, "--with-input", *options, keys=MANY,
                  program=PLAIN)
    return b"".join(re.findall(rb"(?m)^0\t(.*\n)", rows))


@pytest.mark.parametrize("job, message", [
    ("sample --rate 1e-10", "round this --rate down to 0 in 2^32"),
    ("sample --rate 2.3e-5", "would fill the shards of the same seed unevenly"),
    ("hash --buckets 3000000000", "get 1 of the 32-bit hashes and others 2")])
def test_too_fine_for_32_bit_hashes(job, message):
    said = noted(*job.split(), *SIMPLE, keys="1\n")[1]
    assert message in said and "add --hash-bits 64" in said and said.count("\n") == 1
    output(*job.split(), *SIMPLE, "--hash-bits", 64, keys="1\n")


@pytest.mark.parametrize("job", ["sample --rate 0.1%", "sample --rate 1/65536", "sample --rate 1",
                                 "hash --buckets 1000000", "hash --buckets 2147483648"])
def test_what_32_bit_hashes_can_do_is_quiet(job):
    output(*job.split(), *SIMPLE, keys=text(range(1000)))


def test_both_remedies_even_out_the_shards_of_a_rare_sample():
    keys = random.Random(1).randbytes(4 * 8_000_000)
    function = "--scheme", "poly", "-k", 4, "--seed", 7, "--keys", "u32le"

    def shards(*both, then=()):
        kept = noted("sample", *function, *both, "--rate", "1e-5", keys=keys, program=PLAIN)[0]
        out, said = noted("hash", *function, *both, *then, "--buckets", 4, keys=kept)
        return Counter(out.split()), said

    sizes, said = shards()
    assert b"3" not in sizes and "a sample by this same function" in said
    for sizes, said in shards("--hash-bits", 64), shards(then=OTHER_SEED):
        assert len(sizes) == 4 and min(sizes.values()) >= 10 and not said


@pytest.mark.parametrize("bits", [32, 64])
def test_a_sample_of_a_sample(bits):
    kept = sample("1%", "--hash-bits", bits)
    again = "sample", *SIMPLE, "--hash-bits", bits, "--rate", "10%"
    out, said = noted(*again, keys=kept)
    assert out == kept and "a sample by this same function" in said and "another seed" in said
    assert 0.07 < output(*again, *OTHER_SEED, keys=kept).count(b"\n") / kept.count(b"\n") < 0.13


@pytest.mark.parametrize("bits", [32, 64])
def test_a_shard_of_a_shard(tmp_path, bits):
    keys = first_shard(2, "--hash-bits", bits)
    options = *SIMPLE, "--hash-bits", bits, "--buckets", 4, "--threads", 2

    def sizes(name):
        return sorted(path.read_text().count("\n") for path in (tmp_path / name).iterdir())

    said = noted("shard", *options, "--output", tmp_path / "same", keys=keys)[1]
    assert "a shard by this same function" in said and "another seed" in said
    assert noted("hash", *options, keys=keys)[1] == said and sizes("same")[:2] == [0, 0]
    output("shard", *options, *OTHER_SEED, "--output", tmp_path / "other", keys=keys)
    assert sizes("other")[0] > 0.9 * sizes("other")[-1]


def test_too_many_buckets_for_a_sample():
    kept, job = sample("10%"), ("hash", *SIMPLE, "--buckets", 2**17)
    out, said = noted(*job, keys=kept)
    assert "a sample by this same function" in said
    assert {int(bucket) % 2 for bucket in out.split()} == {0}
    assert {int(bucket) % 2 for bucket in output(*job, *OTHER_SEED, keys=kept).split()} == {0, 1}


def test_too_low_a_rate_for_a_shard():
    keys, job = first_shard(8), ("sample", *SIMPLE, "--rate", "1e-5")
    assert "a shard by this same function" in noted(*job, keys=keys)[1]
    assert "same function" not in noted(*job, *OTHER_SEED, keys=keys)[1]


def test_reuse_that_does_no_harm_is_quiet():
    kept, shard = sample("1%"), first_shard(8)
    output("hash", *SIMPLE, "--buckets", 100, keys=kept)
    output("hash", *SIMPLE, "--buckets", 1, keys=shard)
    output("hash", *SIMPLE, keys=shard)
    assert sample(1, keys=kept) == kept and sample("1%", keys=shard)


def test_repeats_of_a_few_keys_are_no_evidence():
    few = b"".join(sample("1%").splitlines(keepends=True)[:5])
    assert sample("10%", keys=few * 10_000) == few * 10_000


@pytest.mark.parametrize("scheme", ["poly", "word"])
def test_k_1(scheme):
    job = "hash", "--scheme", scheme, "--seed", 7
    out, said = noted(*job, "-k", 1, keys="1\n2\n")
    assert len(set(out.split())) == 1 and "use -k 2 or more" in said
    assert len(set(output(*job, "-k", 2, keys="1\n2\n").split())) == 2


def test_k_1_is_harmless_with_tables():
    assert len(set(output("hash", *SIMPLE, "-k", 1, keys="1\n2\n").split())) == 2


def test_plan_does_not_recommend_k_1_in_silence():
    assert "use -k 2 or more" in noted("plan", "-k", 1, program=PLAIN)[1]
    output("plan", "-k", 2, program=PLAIN)


def test_a_verdict_for_one_hash_width():
    keys = text(random.Random(2).sample(range(2**32), 50_000))
    job = "verify", "--scheme", "grid", "--max-bytes", "1M"
    out, said = noted(*job, keys=keys, program=PLAIN)
    assert "for 32-bit hashes only" in said and "give the --hash-bits" in said
    assert output(*job, "--hash-bits", 32, keys=keys, program=PLAIN) == out
    wide = run(*job, "--hash-bits", 64, keys=keys, program=PLAIN)
    assert (wide.returncode, wide.stderr) == (1, b"") and b"verdict: dependent" in wide.stdout
    output("verify", "--scheme", "grid", "--max-bytes", "2M", keys="1\n")


@pytest.fixture
def open_directory():
    """Unlike tmp_path, every user can enter it."""
    with tempfile.TemporaryDirectory(dir="/tmp") as name:
        Path(name).chmod(0o755)
        yield Path(name)


def shell(script, directory):
    """What a script says on standard error, under the usual umask."""
    return noted("-ec", "umask 022; " + script.replace("dtab ", '"$0" '), DTAB, program="sh",
                 cwd=directory)[1]


USE_SEED = "dtab hash --scheme simple --seed-file seed"


def test_a_seed_that_every_user_can_read(open_directory):
    assert "every user can read the seed" in shell("dtab seed > seed", open_directory)
    said = shell(USE_SEED, open_directory)
    assert "every user can read the seed in seed" in said
    remedy = re.search("run '(.*)'", said)[1]
    assert shell(f"{remedy} seed; {USE_SEED}", open_directory) == ""


@pytest.mark.parametrize("script", [
    "chmod 700 .; dtab seed > seed",
    "umask 027; dtab seed > seed",
    "mkfifo seed; dtab seed > seed & true"])
def test_a_seed_that_others_cannot_read_is_quiet(open_directory, script):
    assert shell(f"{script}; {USE_SEED}", open_directory) == ""


def test_the_recipe_in_the_help_keeps_a_seed_private(open_directory):
    recipe = re.search(r"\(umask.*\)", output("seed", "--help").decode())[0]
    assert shell(f"{recipe.replace('FILE', 'seed')}; {USE_SEED}", open_directory) == ""
