# SPDX-License-Identifier: GPL-2.0 OR MIT
# packages: zstd time
"""Files that gzip or zstd has packed."""

import gzip
import random
import struct
import subprocess
import zlib

import pytest
from command import DTAB, PLAIN, SIMPLE, binary, library, noted, output, refusal, run, text

KEYS = random.Random(1).sample(range(2**32), 60000)
PLAIN_TEXT = text(KEYS).encode()
SKIPPED_FRAME = b"\x50\x2a\x4d\x18\x03\0\0\0abc"


def zstd(content, *options):
    return output("-q", *options, keys=content, program="zstd")


def bgzip_block(content):
    packer = zlib.compressobj(wbits=-15)
    body = packer.compress(content) + packer.flush()
    return (struct.pack("<4s6xH2sHH", b"\x1f\x8b\x08\x04", 6, b"BC", 2, len(body) + 25) + body +
            struct.pack("<II", zlib.crc32(content), len(content)))


def bgzip(content):
    return b"".join(map(bgzip_block, (content[:16], content[16:], b"")))


def pzstd(content):
    return output("-q", keys=content, program="pzstd")


packers = pytest.mark.parametrize("pack", [gzip.compress, zstd], ids=["gzip", "zstd"])


@pytest.fixture(scope="module")
def want():
    return output("hash", *SIMPLE, keys=PLAIN_TEXT)


@packers
def test_a_pipe_and_a_file_by_any_name(tmp_path, pack, want):
    (tmp_path / "a").write_bytes(pack(PLAIN_TEXT))
    assert output("hash", *SIMPLE, "--threads=2", "a", "-", "a", keys=pack(PLAIN_TEXT),
                  cwd=tmp_path) == want * 3


@packers
def test_joined_archives_may_part_anywhere(pack, want):
    parts = PLAIN_TEXT[:3], b"", PLAIN_TEXT[3:400_001], PLAIN_TEXT[400_001:]
    assert output("hash", *SIMPLE, keys=b"".join(map(pack, parts))) == want


def test_both_kinds_with_skipped_frames_and_zeros_at_the_end():
    content = SKIPPED_FRAME + zstd(b"7\n") + gzip.compress(b"8\n") + b"\x5e" + SKIPPED_FRAME[1:]
    assert output("hash", *SIMPLE, keys=content + bytes(300_000)) == library([7, 8])


@pytest.mark.parametrize("magic", range(0x184d2a50, 0x184d2a60))
def test_a_skipped_frame_may_stand_anywhere(tmp_path, magic):
    for payload in b"", b"note", bytes(4), bytes(300_000):
        skipped = struct.pack("<II", magic, len(payload)) + payload
        content = skipped * 2 + zstd(b"7\n") + skipped + pzstd(b"8\n") + skipped
        assert output("hash", *SIMPLE, keys=content) == library([7, 8])
    assert "packed twice" in refusal(1, "hash", *SIMPLE, keys=gzip.compress(content))
    assert "ends early" in refusal(1, "hash", *SIMPLE, keys=skipped[:-1])
    assert "a zstd file" in noted("hash", *SIMPLE, "--keys=u32le", keys=skipped[:8])[1]
    (tmp_path / "a.csv.zst").write_bytes(content)
    output("shard", *SIMPLE, "--buckets=1", "--output=out", "a.csv.zst", cwd=tmp_path)
    assert (tmp_path / "out/shard-00000.csv").read_text() == "7\n8\n"


@pytest.mark.parametrize("pack", [gzip.compress, bgzip, zstd, pzstd])
def test_no_cut_passes_in_silence(pack):
    lines = [b"%07d" % n for n in range(4)]
    whole, job = pack(b"\n".join(lines)), ("hash", *SIMPLE, "--keys=lines")
    assert output(*job, keys=whole * 2 + bytes(9)) == \
        library([*lines[:3], lines[3] + lines[0], *lines[1:]], key_bits=64)
    # The first byte of zstd is a letter or a bracket, and so a key.
    for length in range(1 if whole[0] == 0x1f else 2, len(whole)):
        for before in b"", whole:
            said = run(*job, keys=before + whole[:length], program=PLAIN).stderr
            assert b"get a whole copy" in said, length


@pytest.mark.parametrize("rest, keys", [(b"", [7]), (bytes(9), [7]),
                                        (gzip.compress(b"8\n"), [7, 8])], ids=len)
def test_bgzip_without_its_end_marker_keeps_its_keys(rest, keys):
    out, said = noted("hash", *SIMPLE, keys=bgzip_block(b"7\n") + rest)
    assert out == library(keys) and "end marker is missing" in said


@pytest.mark.parametrize("trained, options", [(False, ()), (True, ()), (True, ("--no-dictID",))])
def test_a_missing_dictionary_is_named(tmp_path, trained, options):
    dictionary = tmp_path / "words"
    dictionary.write_bytes(PLAIN_TEXT[:50_000])
    if trained:
        noted("--train-fastcover=k=50,d=8", "-B500", "--maxdict=4000", dictionary, "-o",
              tmp_path / "trained", program="zstd")
        dictionary = tmp_path / "trained"
    content = zstd(PLAIN_TEXT[:2000], "-D", dictionary, *options)
    said = refusal(1, "hash", *SIMPLE, keys=content)
    assert "dictionary" in said and "zstd -dc -D" in said


@packers
def test_the_later_stages_see_the_text(pack):
    content = "\ufeffn;id\r\n\u00e9;7\r\n"
    assert output("sample", *SIMPLE, "--rate=1", "--field=id",
                  keys=pack(content.encode("utf-16le"))) == content[1:].encode()
    assert output("hash", *SIMPLE, keys=pack(b"")) == b""


@packers
def test_every_cut_is_an_error_and_gives_no_cut_key(pack):
    whole = pack(b"1234567\n" * 3 + b"7654321\n")
    for length in range(4, len(whole)):
        done = run("hash", *SIMPLE, keys=whole[:length], program=PLAIN)
        assert done.returncode == 1 and b"ends early" in done.stderr
        assert library([1234567] * 3 + [7654321]).startswith(done.stdout)
    for length in 1, 2, 3, 9:
        assert b"ends early" in run("hash", *SIMPLE, keys=whole + whole[:length]).stderr


@packers
@pytest.mark.parametrize("where", [0.001, 0.5, 0.99999])
def test_damage_is_named_even_if_it_first_spoils_a_row(tmp_path, pack, where):
    content = bytearray(pack(PLAIN_TEXT))
    content[int(len(content) * where)] ^= 0x55
    (tmp_path / "a").write_bytes(content)
    said = refusal(1, "shard", *SIMPLE, "--buckets=2", "--output=out", "a", cwd=tmp_path)
    assert "the packed file is damaged" in said and not any((tmp_path / "out").iterdir())


@packers
def test_what_follows_an_archive_is_not_dropped(pack):
    for rest in b"8\n", bytes(5) + b"8\n":
        done = run("hash", *SIMPLE, keys=pack(b"7\n") + rest)
        assert done.returncode == 1 and b"other data follows" in done.stderr


@packers
def test_packed_twice(pack):
    assert "packed twice" in refusal(1, "hash", *SIMPLE, keys=pack(pack(b"7\n")))


@packers
def test_binary_keys_are_never_unpacked(pack):
    content = pack(binary([7], 32)).ljust(64, b"\0")
    out, said = noted("sample", *SIMPLE, "--rate=1", "--keys=u32le", keys=content)
    assert out == content and "is read as it is" in said


def peak_kib(tmp_path, content, *options):
    (tmp_path / "a").write_bytes(content)
    done = run("-f%M", PLAIN, "hash", *SIMPLE, *options, tmp_path / "a", program="/usr/bin/time",
               stdout=subprocess.DEVNULL)
    return done.returncode, done.stderr.decode(), int(done.stderr.split()[-1])


@packers
def test_memory_is_bounded_whatever_it_unpacks_to(tmp_path, pack):
    status, _, kib = peak_kib(tmp_path, pack(b"# %s\n" % (b"a" * 997) * 4000) * 64)
    assert status == 0 and kib < 20_000
    status, said, kib = peak_kib(tmp_path, pack(b"a" * 4_000_000) * 64, "--keys=lines")
    assert status == 1 and "limit of 1 MiB" in said and kib < 20_000


def test_a_window_that_would_take_too_much_memory():
    assert output("hash", *SIMPLE, keys=zstd(b"7\n", "--long")) == library([7])
    content = zstd(b"7\n", "--long=30")
    remedy = refusal(1, "hash", *SIMPLE, keys=content).partition("pipe it from ")[2].split()
    assert output(*remedy[1:], keys=content, program=remedy[0]) == b"7\n"


def test_a_live_stream_is_answered_and_a_bad_row_ends_it():
    packer = zlib.compressobj(wbits=31)
    with subprocess.Popen([DTAB, "hash", *SIMPLE], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE, bufsize=0) as dtab:
        dtab.stdin.write(packer.compress(b"7\n") + packer.flush(zlib.Z_SYNC_FLUSH))
        assert dtab.stdout.readline() == library([7])
        dtab.stdin.write(packer.compress(b"x\n") + packer.flush(zlib.Z_SYNC_FLUSH))
        assert dtab.wait(60) == 1 and b":2: 'x' is not" in dtab.stderr.read()


@pytest.mark.parametrize("name, pack, extension", [
    ("a.csv.gz", gzip.compress, ".csv"), ("a.log.zst", zstd, ".log"), ("a.GZ", gzip.compress, ""),
    ("a.log.1.gz", gzip.compress, ""), ("a.csv", gzip.compress, ".csv"), ("a.gz", bytes, ".gz")])
def test_shards_are_not_named_as_if_packed(tmp_path, name, pack, extension):
    (tmp_path / name).write_bytes(pack(b"7\n"))
    output("shard", *SIMPLE, "--buckets=1", "--output=out", name, cwd=tmp_path)
    assert (tmp_path / f"out/shard-00000{extension}").read_text() == "7\n"
