# SPDX-License-Identifier: GPL-2.0 OR MIT
"""dtab sample and the buckets of dtab hash, held to their formulas."""

import os
import pty
from fractions import Fraction

import pytest
from command import PLAIN, SIMPLE, binary, library, noted, output, refusal, run, text

KEYS = range(0, 30_000, 7)


def values(keys, bits):
    return [int(line, 16) for line in library(keys, hash_bits=bits).split()]


def sampled(keys, rate, bits=32):
    half = bits // 2
    return [key for key, h in zip(keys, values(keys, bits))
            if (h % 2**half << half | h >> half) < int(rate * 2**bits)]


@pytest.mark.parametrize("bits", [32, 64])
@pytest.mark.parametrize("rate", ["0.01", "30%", "1/3", "1"])
def test_the_rule(rate, bits):
    want = sampled(KEYS, Fraction(rate.rstrip("%")) / (100 if "%" in rate else 1), bits)
    assert want and output("sample", *SIMPLE, "--rate", rate, "--hash-bits", bits, "--threads", 3,
                           keys=text(KEYS)) == text(want).encode()


@pytest.mark.parametrize("bits", [32, 64])
@pytest.mark.parametrize("buckets", [1, 10, 2**32 - 1])
def test_buckets(bits, buckets):
    out, said = noted("hash", *SIMPLE, "--buckets", buckets, "--hash-bits", bits, keys=text(KEYS))
    assert out == text(h * buckets >> bits for h in values(KEYS, bits)).encode()
    assert bool(said) == ((bits, buckets) == (32, 2**32 - 1))


def test_with_input_pairs_each_value_with_its_row():
    a, b = library([7, 8]).split()
    assert output("hash", *SIMPLE, "--with-input", "--field", "id",
                  keys='n,id\r\n"x\ny", 7\r\n,\r\n\r\nz,8') == a + b'\t"x\ny", 7\n' + b + b"\tz,8\n"
    assert output("hash", *SIMPLE, "--with-input", "--keys", "u32le", keys=binary([7], 32)) == \
        a + b"\t7\n"


@pytest.mark.parametrize("content", [
    b'\xef\xbb\xbfTitle\r\nid,n\r\n 7 ,"a\r\nb"\r\n8,\xe9', b"T\rid,n\r7,a\r8,b\r", b"T\nid,n\n"])
def test_rows_come_out_byte_for_byte(content):
    assert output("sample", *SIMPLE, "--rate", "100%", "--skip", 1, "--field", "id",
                  keys=content) == content


def test_utf16_comes_out_as_utf8():
    content = "id,n\r\n7,\u00e9\r\n"
    assert output("sample", *SIMPLE, "--rate", 1, "--field", "id",
                  keys=content.encode("utf-16")) == content.encode()


def test_a_crlf_that_two_reads_share_stays_whole():
    content = "".join(f"{key:06}\r\n" for key in range(100_000))
    for pad in range(8):
        assert output("sample", *SIMPLE, "--rate", 1, keys="0" * pad + content,
                      program=PLAIN) == ("0" * pad + content).encode()


def test_samples_of_two_files_join(tmp_path):
    (tmp_path / "a").write_text("id,n\n" + text(f"{key},a" for key in KEYS))
    (tmp_path / "b").write_text("n\tid\n" + text(f"b\t{key:#x}" for key in KEYS))
    a, b = (output("sample", *SIMPLE, "--rate", "5%", "--field", "id", tmp_path / name).split()
            for name in "ab")
    assert [int(row.split(b",")[0]) for row in a[1:]] == [int(key, 16) for key in b[3::2]]


def test_several_files_have_one_header(tmp_path):
    for name, content in (("none", ""), ("a", "id,n\n7,a"), ("b", '"id", n\n8,b\n'),
                          ("c", "n,id\n1,9")):
        (tmp_path / name).write_text(content)
    options = "sample", *SIMPLE, "--rate", 1, "--field"
    assert output(*options, "id", "none", "a", "b", cwd=tmp_path) == b"id,n\n7,a\n8,b\n"
    done = run(*options, "id", "a", "c", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (1, b"id,n\n7,a")
    assert b"c:1: the header 'n,id' is not the first file's" in done.stderr
    assert "is not the first file's" in noted(*options, 1, "--skip", 1, "a", "c", cwd=tmp_path)[1]


def test_only_rows_without_data_are_left_out_and_they_are_counted():
    assert noted("sample", *SIMPLE, "--rate", 1, "--field", 2, "--skip", 1,
                 keys='o,c\n#1001,17\n# note, "open\n,\n\n1003,19\n') == \
        (b"o,c\n#1001,17\n1003,19\n", "dtab: left out 2 empty rows, 1 comment\n")
    assert "'#1001' is not" in refusal(1, "sample", *SIMPLE, "--rate", 1, "--field", 1,
                                       keys="#1001,17\n")


def test_binary_keys_are_their_own_rows():
    assert output("sample", *SIMPLE, "--rate", "1/2", "--keys", "u32le", keys=binary(KEYS, 32)) == \
        binary(sampled(KEYS, Fraction(1, 2)), 32)


@pytest.mark.parametrize("content", [b"%s\n", b"%s", b"\xef\xbb\xbf %s\r\n\r\n"])
def test_a_seed_file_is_the_seed(tmp_path, content):
    for seed in output("seed").strip(), b"42":
        (tmp_path / "seed").write_bytes(content % seed)
        assert output("hash", "--scheme=poly", "--seed-file", tmp_path / "seed", keys="1\n") == \
            output("hash", "--scheme=poly", "--seed", seed.decode(), keys="1\n")


@pytest.mark.parametrize("content", ["", "abcdef" * 10, "1\n2\n", "1\0", "ab" * 33])
def test_a_bad_seed_file_is_not_shown(tmp_path, content):
    (tmp_path / "seed").write_text(content)
    said = refusal(1, "hash", "--seed-file", "seed", cwd=tmp_path)
    assert "seed must hold only 64 hex digits" in said and "abab" not in said + "abcdef"
    assert "No such file" in refusal(1, "hash", "--seed-file", tmp_path / "none")


def test_raw_warns_on_a_terminal():
    ours, theirs = pty.openpty()
    assert b"binary to this terminal" in run("hash", *SIMPLE, "--raw", stdout=theirs).stderr
    os.close(ours)
    os.close(theirs)
