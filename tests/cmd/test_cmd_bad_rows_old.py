# SPDX-License-Identifier: GPL-2.0 OR MIT
"""--bad-rows with a file that is not empty: what is replaced, and when."""

import bz2
import gzip
import lzma
import os
import random
import signal
import socket
import subprocess

import pytest
from command import DTAB, SIMPLE, noted, output, refusal, run, text

OLD = b"from an earlier run\n"
DISTINCT = "distinct", "--seed=1"
COMMANDS = ["hash", "hash --threads=3", "sample --rate=1", "shard --buckets=2 --output=out",
            "verify", "distinct"]
LATE_KEYS = b"NULL,row\n" * 20000 + b"7,x\n"


def words(command):
    return DISTINCT if command == "distinct" else (*command.split(), *SIMPLE)


@pytest.fixture(autouse=True)
def bad(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "bad").write_bytes(OLD)
    return tmp_path / "bad"


@pytest.mark.parametrize("options, content", [
    ("--keys=lines", b"".join(b"%d %70000s\n" % (i, b"w") for i in range(5))),
    ("--keys=lines", b"one line"), ("--field=2:text", b"a,b\n"),
    ("--skip=1 --field=1", b"id,v\n" + LATE_KEYS), ("--field=id", b"id,v\n" + LATE_KEYS),
    ("--keys=text", b"x\n" * 50000 + b"7\n"), ("--keys=text", "\ufeff7\n".encode()),
    ("--keys=text", "7\n".encode("utf-16"))], ids=range(8))
def test_a_file_that_is_piped_in_is_kept(bad, options, content):
    bad.write_bytes(content)
    assert "is kept" in refusal(1, *DISTINCT, *options.split(), "--bad-rows=bad", keys=content)
    assert bad.read_bytes() == content


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_refuses_before_it_gives_a_result(bad, command):
    bad.write_bytes(LATE_KEYS)
    assert "line 20001 gives a key" in refusal(1, *words(command), "--field=1", "--bad-rows=bad",
                                               keys=LATE_KEYS)
    assert bad.read_bytes() == LATE_KEYS and not list(bad.parent.glob("out/*"))


@pytest.mark.parametrize("options, content", [
    ("--field=2", b"a,7,more,columns\n"), ("--field=2", b"a;7\n"), ("--field=id", b"a,7\n"),
    ("--field=id", b"Title\nid,other\n7,a\n"), ("--field=2", b'"never closed\na,7\n'),
    *(("--field=id", content) for content in (
        gzip.compress(OLD), gzip.compress(b""), lzma.compress(OLD), bz2.compress(OLD),
        OLD.decode().encode("utf-16"), b"\x7fELF\2\1\1\0", OLD * 9000 + b"\0", b"x" * 2**22))],
    ids=range(13))
def test_keys_and_what_is_not_text_are_kept(bad, options, content):
    bad.write_bytes(content)
    assert "is kept" in refusal(1, *DISTINCT, options, "--bad-rows=bad", keys="n,id\na,7\nb,\n")
    assert bad.read_bytes() == content


def test_a_sketch_is_kept(bad):
    output(*DISTINCT, "--save=sketch", keys="7\n")
    before = output("merge", "sketch")
    assert "saved sketch" in refusal(1, *DISTINCT, "--bad-rows=sketch", keys="1\nx\n")
    assert output("merge", "sketch") == before


@pytest.mark.parametrize("content", [OLD * 9000, b"caf\xe9\r\n", b"\n", b"# 7\n"], ids=range(4))
@pytest.mark.parametrize("keys, rows", [(b"7\nx\n", b"x\n"), (b"7\n", b""), (b"", b"")])
def test_text_without_keys_is_replaced_under_all_its_names(bad, content, keys, rows):
    bad.write_bytes(content)
    os.link(bad, "hard")
    os.symlink("hard", "link")
    noted("hash", *SIMPLE, "--bad-rows=link", keys=keys)
    assert bad.read_bytes() == rows and sorted(os.listdir()) == ["bad", "hard", "link"]


@pytest.mark.parametrize("command", COMMANDS)
def test_a_failed_run_replaces_nothing(bad, command):
    done = run(*words(command), "--bad-rows=bad", "-", "missing", keys="7\nx\n")
    assert (done.returncode, bad.read_bytes()) == (1, OLD)


@pytest.mark.parametrize("args", [("hash", *SIMPLE), ("verify", *SIMPLE), DISTINCT,
                                  (*DISTINCT, "--save=/dev/full")])
def test_nor_does_one_that_fails_at_the_very_end(bad, args):
    with open("/dev/full", "wb") as full:
        said = refusal(1, *args, "--bad-rows=bad", keys="7\nx\n", stdout=full)
    assert bad.read_bytes() == OLD and "put 1" not in said


def under_way():
    """A run that has read a bad row and a key, and waits for more."""
    process = subprocess.Popen([DTAB, "hash", *SIMPLE, "--bad-rows=bad"], stdin=subprocess.PIPE,
                               stdout=subprocess.PIPE, stderr=subprocess.PIPE, bufsize=0)
    process.stdin.write(b"x\n7\n")
    assert process.stdout.readline()
    return process


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_nor_does_one_that_is_interrupted(bad, number):
    with under_way() as process:
        process.send_signal(number)
        assert process.wait() == -number
    assert (bad.read_bytes(), os.listdir()) == (OLD, ["bad"])


def test_a_file_that_changes_meanwhile_is_kept(bad):
    with under_way() as process:
        bad.write_bytes(b"8\n")
        assert b"has changed" in process.communicate()[1]
    assert (process.returncode, bad.read_bytes()) == (1, b"8\n")


@pytest.mark.parametrize("options", ["--keys=text", "--field=1", "--field=2", "--field=id",
                                     "--field=id:text", "--skip=1 --field=2:u8"])
def test_any_run_can_be_repeated(bad, options):
    rows = ["7", "1,2", "3,4", "5,6,7", "8;9", "a,", "x", "\0\0", "\ufeff7", '"a\nb",x', '1,"2\n"',
            "----", "", "# 1,2", "1,234", "9\t9"]
    draw, repeated = random.Random(options), 0
    for _ in range(int(os.environ.get("DTAB_ROUNDS", 15))):
        bad.unlink()
        names = "ab"[:draw.randint(1, 2)]
        for name in names:
            head = [draw.choice(("n,id", "id,n"))] if "id" in options else []
            (bad.parent / name).write_text("\n".join(head + draw.choices(rows, k=7)))
        args = "hash", *SIMPLE, *options.split(), "--bad-rows=bad", *names
        first = run(*args)
        set_aside = bad.read_bytes()
        if first.returncode == 0:
            assert noted(*args) == (first.stdout, first.stderr.decode())
            assert bad.read_bytes() == set_aside
            repeated += bool(set_aside)
    assert repeated


def test_a_run_can_be_repeated_on_more_input(bad):
    for count in 1, 2:
        noted("hash", *SIMPLE, "--field=2", "--bad-rows=bad", keys="1,5\n" + "2,6,7\n" * count)
        assert bad.read_text() == "2,6,7\n" * count


def test_descriptors(bad):
    def to(file):
        noted("hash", *SIMPLE, f"--bad-rows=/dev/fd/{file.fileno()}", keys=text([7, "x"]),
              pass_fds=[file.fileno()])

    with bad.open("ab") as file:
        to(file)
    assert bad.read_bytes() == OLD + b"x\n"
    with bad.open("r+b") as file:
        bad.unlink()
        to(file)
        assert (file.read(), os.listdir()) == (b"x\n", [])
    ours, theirs = socket.socketpair()
    with ours, theirs:
        to(theirs)
        assert ours.recv(9) == b"x\n"


def test_a_link_to_a_missing_input_stays():
    os.symlink("missing", "link")
    assert "is an input" in refusal(1, "hash", *SIMPLE, "--bad-rows=link", "missing")
    assert sorted(os.listdir()) == ["bad", "link"]
