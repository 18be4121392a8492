# SPDX-License-Identifier: GPL-2.0 OR MIT
"""dtab hash and dtab seed: functions, threads, pipes, failures and memory."""
# packages: strace util-linux

import os
import pty
import random
import re
import select
import subprocess
from pathlib import Path

import pytest
from command import DTAB, PLAIN, SIMPLE, binary, library, output, raw, refusal, run, text

SHAPE = ("--chars", 2, "--in-bits", 16, "--out-bits", 16, "--derived", 21)


@pytest.mark.parametrize("seed, hashes", [
    ("42", "880eec95 aab9ea7f dcb27799 ada73872 665a905f"),
    (bytes(range(32)).hex().upper(), "0f30e823 645a3519 a4b4901a 19bc7ba5 b9890305"),
])
def test_vectors(seed, hashes):
    assert output("hash", "--seed", seed, keys="0\n1\n65536\n192.168.1.1\n4294967295\n") == \
        text(hashes.split()).encode()


@pytest.mark.parametrize("options, function", [
    (("-k", 100), dict(scheme="double32")),
    (("-k", 101), dict(scheme="auto", k=101)),
    (("--key-bits", 64), dict(scheme="poly", key_bits=64)),
    (("--hash-bits", 64), dict(scheme="double32", hash_bits=64)),
    (("--key-bits", 64, "--hash-bits", 32), dict(scheme="poly", key_bits=64, hash_bits=32)),
    (("--scheme", "poly", "-k", 65536), dict(scheme="poly", k=65536)),
    (("--scheme", "double", "-k", 8), dict(scheme="double", k=8)),
    (("--scheme", "recursive"), dict(scheme="recursive")),
    (("--scheme", "triple64"), dict(scheme="triple64", key_bits=64)),
    (("--scheme", "auto", "--max-bytes", "64K"), dict(scheme="auto", max_bytes=65536)),
    (SHAPE, dict(scheme="double", shape=SHAPE[1::2])),
], ids=lambda value: " ".join(map(str, value)))
def test_options_choose_the_function(options, function):
    bits = function.get("key_bits", 32)
    keys = [2**bits - 1 - 0x9e3779 * i for i in range(150)]
    assert output("hash", "--seed", 7, *options, keys=text(keys), program=PLAIN) == \
        library(keys, **function)


def test_format_implies_64_bits():
    assert output("hash", "--seed", 7, "--keys", "u64le", keys=binary([2**63], 64)) == \
        library([2**63], "poly", key_bits=64)
    assert output("hash", "--seed", 7, "--keys", "lines", "--hash-bits", 32, keys="a\nbc") == \
        library([b"a", b"bc"], "poly", key_bits=64, hash_bits=32)


def test_seeds():
    first, second = output("seed"), output("seed")
    assert re.fullmatch(rb"[0-9a-f]{64}\n", first) and first != second
    for written, seed in ((2**64 - 1, 2**64 - 1), ("010", 10), ("0" * 62 + "10", 16 << 248)):
        assert output("hash", *SIMPLE, "--seed", written, keys="1") == library([1], seed=seed)


def test_drawn_seed_is_named_and_repeats_the_run():
    first, second = (run("hash", "--scheme", "simple", keys="1\n2\n") for _ in range(2))
    seed = re.fullmatch(r"dtab: using --seed ([0-9a-f]{64})\n", first.stderr.decode())[1]
    assert output("hash", *SIMPLE, "--seed", seed, keys="1\n2\n") == first.stdout != second.stdout


@pytest.fixture(scope="module")
def many():
    """Enough for the ring of batches to wrap; a prime, so that no batch repeats another."""
    draw = random.Random(2)
    return [draw.getrandbits(32) for _ in range(1009)], 1400


@pytest.mark.parametrize("threads", [1, 2, 9])
def test_order(tmp_path, many, threads):
    keys, times = many
    options = ("hash", *SIMPLE, "--threads", threads)
    (tmp_path / "bin").write_bytes(binary(keys, 32) * times)
    for bits in (32, 64):
        assert output(*options, "--keys", "u32le", "--raw", "--hash-bits", bits,
                      tmp_path / "bin") == raw(library(keys, hash_bits=bits)) * times
    assert output(*options, "--keys", "lines", keys=text(keys) * times) == \
        library([b"%d" % key for key in keys], key_bits=64) * times

    done = run(*options, keys=text(keys) * times + "bad\n" + text(keys) * 50)
    assert (done.returncode, done.stdout) == (1, library(keys) * times)
    assert b":%d: 'bad'" % (len(keys) * times + 1) in done.stderr


def test_large_batches_of_double32(tmp_path, many):
    keys, times = many
    (tmp_path / "keys").write_text(text(keys) * times)
    assert output("hash", "--seed", 7, "--threads", 2, tmp_path / "keys", program=PLAIN) == \
        library(keys, "double32") * times


def test_comments_do_not_hold_a_key_back():
    with subprocess.Popen(["sh", "-c", "echo 1; exec yes '# more'"], stdout=subprocess.PIPE) as yes:
        with start(stdin=yes.stdout) as child:
            try:
                assert receive(child.stdout.fileno()) == library([1])
            finally:
                yes.kill()


def start(*options, **streams):
    streams = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, **streams}
    return subprocess.Popen([DTAB, "hash", *SIMPLE, *options], bufsize=0, **streams)


def receive(fd):
    assert select.select([fd], [], [], 120)[0], "nothing came"
    return os.read(fd, 4096)


@pytest.mark.parametrize("options, pieces", [
    ((), [b"1\n2", b"\r", b"\n3\n"]),
    (("--threads", "4"), [b"\xff\xfe1\0\n\0002", b"\0\n\0", b"3\0\n\0"]),
    (("--keys", "u32le"), [b"\1\0\0\0\2", b"\0\0\0", b"\3\0\0\0"]),
])
def test_each_key_is_answered_at_once(options, pieces):
    source, sink = os.pipe()
    os.set_blocking(source, False)
    with start(*options, stdin=source) as child, open(sink, "wb", buffering=0) as keys:
        os.close(source)
        for key, piece in enumerate(pieces, 1):
            keys.write(piece)
            assert receive(child.stdout.fileno()) == library([key])
    assert child.returncode == 0


def test_progress_on_a_terminal():
    terminal, side = pty.openpty()
    with start(stderr=side) as child:
        assert re.match(rb"\rdtab: hashing: \d+ s", receive(terminal))
        assert child.communicate(b"1\n")[0] == library([1])
    assert re.search(rb"\r +\r$", receive(terminal))


def test_failed_write_does_not_wait_for_more_keys():
    with open("/dev/full", "wb") as full, \
            start("--threads", "2", stdout=full, stderr=subprocess.PIPE) as child:
        child.stdin.write(b"1\n")
        assert child.wait(120) == 1
        assert child.stderr.read() == b"dtab: cannot write the output: No space left on device\n"


@pytest.mark.parametrize("args", [("seed",), ("--version",), ("hash", "--help"), ("plan",)])
def test_failed_write(args):
    with open("/dev/full", "wb") as full:
        assert "cannot write the output" in refusal(1, *args, stdout=full)


def test_failed_close(tmp_path):
    """As on NFS, where a full disk may show only then."""
    with open(tmp_path / "out", "wb") as out:
        message = refusal(1, "-o", "/dev/null", "-P", out.name, "-e", "inject=close:error=EDQUOT",
                          PLAIN, "hash", *SIMPLE, keys="1\n", stdout=out, program="strace")
    assert message == "dtab: cannot write the output: Disk quota exceeded\n"


@pytest.mark.parametrize("fd, message", [(0, "standard input"), (1, "cannot write")])
def test_closed_stream(fd, message):
    assert message in refusal(1, "hash", *SIMPLE, keys="1\n", preexec_fn=lambda: os.close(fd))


def test_output_is_not_read_back(tmp_path):
    keys = tmp_path / "keys"
    keys.write_bytes(b"abcd")
    with open(keys, "ab") as out:
        assert "input file" in refusal(1, "hash", *SIMPLE, "--keys", "lines", keys, stdout=out)
    assert keys.read_bytes() == b"abcd"


def test_refused_functions():
    assert "does not reach that k" in refusal(1, "hash", "--scheme", "double32", "-k", 101)
    assert "above 2^-64" in refusal(1, "hash", *SHAPE, "--derived", 10)
    assert f"--max-bytes to {10 << 20}" in refusal(1, "hash", "--max-bytes", "1MiB")


def test_too_little_memory():
    message = refusal(1, f"--as={256 << 20}", PLAIN, "hash", "--scheme", "double64",
                      program="prlimit")
    assert "double64" in message and "not enough memory" in message


@pytest.mark.parametrize("options, piece", [
    ((), b"3232235777\n"), (("--keys", "lines"), b"a word or two\n"),
    (("--keys", "u32le", "--raw", "--threads", "2"), b"abcd"),
])
def test_memory_is_flat(tmp_path, options, piece):
    """Opening a named pipe tells when the command has got to it."""
    def peak_kib(child, pipe):
        with open(tmp_path / pipe, "wb"):
            status = Path(f"/proc/{child.pid}/status").read_text()
        return int(re.search(r"VmHWM:\s*(\d+)", status)[1])

    (tmp_path / "keys").write_bytes(piece * ((8 << 20) // len(piece)))
    os.mkfifo(tmp_path / "once")
    os.mkfifo(tmp_path / "ten")
    with subprocess.Popen([PLAIN, "hash", *SIMPLE, *options, "keys", "once", *["keys"] * 9, "ten"],
                          stdout=subprocess.DEVNULL, cwd=tmp_path) as child:
        once, ten_times = peak_kib(child, "once"), peak_kib(child, "ten")
    assert child.returncode == 0 and ten_times < once + 1024
