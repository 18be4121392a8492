# SPDX-License-Identifier: GPL-2.0 OR MIT
# packages: jq
"""Splitting keys into unequal parts: sample --invert, and --weights."""

import bisect
import gzip
import json
import re
from itertools import accumulate

import pytest
from command import PLAIN, ROOT, SIMPLE, binary, library, noted, output, refusal, text

KEYS = range(0, 30_000, 7)
TABLE = "id,n\n" + text(f"{key},x" for key in KEYS)


@pytest.mark.parametrize("rate", ["1e-4", "20%", "1"])
def test_invert_gives_exactly_the_other_rows(rate):
    kept, left = (output("sample", *SIMPLE, "--rate", rate, "--hash-bits=64", "--field=id", *invert,
                         keys=TABLE).decode().splitlines() for invert in ([], ["--invert"]))
    rows = TABLE.splitlines()
    assert kept[0] == left[0] == rows[0] and len(kept) + len(left) == len(rows) + 1
    assert left[1:] == sorted(set(rows) - set(kept), key=lambda row: int(row[:-2]))


def test_invert_of_binary_keys():
    kept, left = (output("sample", *SIMPLE, "--rate=1/2", "--keys=u32le", *invert,
                         keys=binary([1, 2, 3, 4, 5, 6], 32))[::4] for invert in ([], ["--inv"]))
    assert kept and left and sorted(kept + left) == [1, 2, 3, 4, 5, 6]


def parts(weights, bits=32):
    ends = list(accumulate(weights))
    return [bisect.bisect_right(ends, int(line, 16) * ends[-1] >> bits)
            for line in library(KEYS, hash_bits=bits).split()]


@pytest.mark.parametrize("bits", [32, 64])
@pytest.mark.parametrize("given, weights", [
    ("80,10,10", [80, 10, 10]), ("0.8, .1,1e-1", [80, 10, 10]), ("80%,10%,10%", [80, 10, 10]),
    ("1,1", [1, 1]), ("1/3,2/3", [1, 2]), ("2147483647,2147483648", [2**31 - 1, 2**31]),
    (",".join(map(str, range(1, 40))), range(1, 40))])
def test_each_part_takes_its_run_of_buckets(given, weights, bits):
    assert output("hash", *SIMPLE, "--weights", given, "--hash-bits", bits, keys=text(KEYS)) == \
        text(parts(weights, bits)).encode()


def test_a_split_in_one_command(tmp_path):
    output("shard", *SIMPLE, "--weights=80,10,10", "--field=id", "--output", tmp_path, keys=TABLE)
    want = parts([80, 10, 10])
    assert [path.read_text() for path in sorted(tmp_path.iterdir())] == [
        "id,n\n" + text(f"{key},x" for key, part in zip(KEYS, want) if part == i)
        for i in range(3)]
    assert 0.77 < want.count(0) / len(want) < 0.83


def test_a_weight_too_small_for_32_bit_hashes():
    job = "hash", *SIMPLE, "--weights=1,99999999"
    assert "add --hash-bits 64" in noted(*job, keys="7\n")[1]
    output(*job, "--hash-bits=64", keys="7\n")


@pytest.mark.parametrize("options, message", [
    ("--weights 80", "2 to 65536 weights"), ("--weights 80,,10", "each of the --weights"),
    ("--weights 80,0", "each of the --weights"), ("--weights 1,-1", "each of the --weights"),
    ("--weights 80%,20", "in percent, or none"), ("--weights 80%,10%", "add up to 100%"),
    ("--weights 4294967295,1", "over 4294967295"), ("--weights 1e19,1e-19", "over 4294967295"),
    ("--weights 1,1 --buckets 2", "not both"), ("--buckets 2 --weights 1,1", "not both"),
    ("--weights 1,1 --raw", "bare hashes")])
def test_bad_weights(options, message):
    assert message in refusal(2, "hash", *options.split())


def test_a_count_may_have_an_exponent():
    job = "plan", "--for=shard", "--error=5%", "--risk=1e-4"
    want = output(*job, "--count=1500000", "--buckets=10", program=PLAIN)
    for count in "1.5e6", "15E5", "1.5e+06", "150000000e-2":
        assert output(*job, "--count", count, "--buckets=1e1", program=PLAIN) == want
    for count in "1.5e0", "1e20", "0e1", "1e", "1e3%":
        assert "whole number" in refusal(2, *job, "--count", count, "--buckets=10")


def test_the_manuals_examples(tmp_path):
    rows = [f"{user},5\n" for user in KEYS]
    (tmp_path / "ratings.csv.gz").write_bytes(
        gzip.compress("".join(["user_id,stars\n", ",1\n", *rows]).encode()))
    events = [json.dumps({"user": f"u{user}", "text": 'a, "b\tc'}) for user in KEYS]
    (tmp_path / "events.jsonl").write_text(text(events))
    output("new", "my.dtab", "--seed=1", cwd=tmp_path)
    script = "".join(re.findall(r"(?s)```sh\n(.*?)```", (ROOT / "docs/keys.md").read_text()))
    script = re.sub(r"(?m)^ *dtab ", '"$0" ', script)
    kept = noted("-ec", script, PLAIN, program="sh", cwd=tmp_path)[0]

    for files in "split/*", "t*.csv":
        assert sorted(row for path in tmp_path.glob(files)
                      for row in path.read_text().splitlines(True)[1:]) == sorted(rows)
    assert (tmp_path / "no-user.csv").read_text() == ",1\n"
    kept = {json.dumps(json.loads(line)) for line in kept.splitlines()}
    assert 20 < len(kept) < 70 and kept <= set(events)
