# SPDX-License-Identifier: GPL-2.0 OR MIT
"""--bad-rows: every row ends up somewhere, and no input is harmed."""

import gzip
import os
import random
import subprocess

import pytest
from command import DTAB, SIMPLE, library, noted, output, refusal, run

TABLE = b"n,id\r\na,7\r\nb,\r\n# note\r\n\r\nc,8\r\nTotal\r\nd,9,9\r\n\"e\r\nf\",x\r\ng,NULL"
BAD = b"b,\r\nTotal\r\nd,9,9\r\n\"e\r\nf\",x\r\ng,NULL"
ID = *SIMPLE, "--field", "id"


@pytest.mark.parametrize("command", ["hash", "sample --rate=1", "shard --buckets=1 --output=out",
                                     "verify", "hash --threads=3"])
def test_bad_rows_are_kept_byte_for_byte_and_counted(tmp_path, command):
    (tmp_path / "bad").write_text("from an earlier run\n" * 100)
    out, said = noted(*command.split(), *ID, "--bad-rows=bad", keys=TABLE, cwd=tmp_path)
    assert (tmp_path / "bad").read_bytes() == BAD
    assert "put 5 bad rows in bad, the first from (standard input):3: column 2 (id)" in said
    if "shard" in command:
        out = (tmp_path / "out/shard-00000").read_bytes()
    assert b"keys: 2\n" in out or out in (library([7, 8]), b"n,id\r\na,7\r\nc,8\r\n")


def test_the_good_rows_keep_their_hashes_and_none_is_lost(tmp_path):
    draw = random.Random(1)
    rows = [f"{i},{draw.choice((i, i, i, '', '-', 'x', 2**32, '1.5'))}\r\n" for i in range(60000)]
    good = [row for row in rows if row.split(",")[0] == row.split(",")[1].strip()]
    kept = noted("sample", *ID, "--rate=1/2", "--bad-rows", tmp_path / "bad",
                 keys="n,id\r\n" + "".join(rows))[0]
    assert kept == output("sample", *ID, "--rate=1/2", keys="n,id\r\n" + "".join(good))
    good = set(good)
    assert (tmp_path / "bad").read_bytes().decode() == "".join(r for r in rows if r not in good)


def test_a_clean_file_leaves_it_empty_and_is_quiet(tmp_path):
    assert output("hash", *SIMPLE, "--bad-rows", tmp_path / "bad", keys="7\n") == library([7])
    assert output("hash", *SIMPLE, "--bad-rows", tmp_path / "bad", keys="# none\n") == b""
    assert (tmp_path / "bad").read_bytes() == b""


def test_the_last_row_of_a_file_does_not_run_into_the_next(tmp_path):
    (tmp_path / "a").write_text("7\nx")
    noted("hash", *SIMPLE, "--bad-rows=bad", "a", "a", cwd=tmp_path)
    assert (tmp_path / "bad").read_text() == "x\nx"


def test_a_title_that_is_set_aside_chooses_no_separator():
    assert noted("hash", *SIMPLE, "--field=2", "--bad-rows=/dev/null",
                 keys="Report; draft\na,7\nb,8\n")[0] == library([7, 8])


def test_a_key_that_may_be_cut_is_bad(tmp_path):
    assert noted("hash", *ID, "--bad-rows", tmp_path / "bad", keys="n,id,m\na,70,b\nc,7")[0] == \
        library([70])
    assert (tmp_path / "bad").read_text() == "c,7"


@pytest.mark.parametrize("command", ["hash", "sample --rate=1", "shard --buckets=2 --output=out",
                                     "verify"])
def test_every_row_bad_is_an_error(tmp_path, command):
    (tmp_path / "empty").touch()
    said = refusal(1, *command.split(), *SIMPLE, "--field=1:ip", "--bad-rows=/dev/null", "-",
                   "empty", keys="::1 a\n::2 b\n", cwd=tmp_path)
    assert ":1: every row is bad" in said and "--delimiter blank" in said
    assert not list(tmp_path.glob("out/*"))


def test_one_file_of_bad_rows_among_others_gets_a_warning(tmp_path):
    (tmp_path / "a").write_text("x\n")
    for files in ("a", "-"), ("-", "a"):
        out, said = noted("hash", *SIMPLE, "--bad-rows=/dev/null", *files, keys="7\n", cwd=tmp_path)
        assert out == library([7]) and "warning: a:1: every row is bad" in said


@pytest.mark.parametrize("content, cause", [
    (b'n,id\na,7\n"b,8\nc,9\n', "opens a quote"), (b"n,id\na,7\nid,n\n8,b\n", "is a header"),
    (b"n,m\n1,2\n", "no column 'id'"), (gzip.compress(b"id\n7\n")[:-3], "ends early")])
def test_a_file_that_cannot_be_read_on_is_still_an_error(content, cause):
    done = run("hash", *ID, "--bad-rows=/dev/null", keys=content)
    assert done.returncode == 1 and cause in done.stderr.decode()


@pytest.mark.parametrize("line", [
    "dtab --bad-rows in in", "dtab --bad-rows ./in other in", "dtab --bad-rows in <in",
    "dtab --bad-rows link in", "dtab --bad-rows hard in", "dtab --bad-rows /dev/stdin <in",
    "cat in | dtab --bad-rows in", "dtab --bad-rows in other", "dtab --bad-rows in.gz other",
    "dtab --bad-rows seed in", "dtab --bad-rows other in >>other", "dtab --bad-rows fifo fifo",
    "dtab --bad-rows missing missing", "true | dtab --bad-rows in",
    "zcat in.gz | dtab --bad-rows in.gz"])
def test_no_input_is_destroyed(tmp_path, line):
    files = {"in": b"n,id\na,7\nb,\n", "other": b"id\n", "seed": b"7\n",
             "in.gz": gzip.compress(b"id\n7\n")}
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    (tmp_path / "link").symlink_to("in")
    os.link(tmp_path / "in", tmp_path / "hard")
    os.mkfifo(tmp_path / "fifo")
    script = line.replace("dtab", '"$0" hash --scheme=simple --seed-file=seed --field=id')
    assert "--bad-rows" in refusal(1, "-c", script, DTAB, program="sh", cwd=tmp_path)
    assert {name: (tmp_path / name).read_bytes() for name in files} == files
    assert not (tmp_path / "missing").exists()


@pytest.mark.parametrize("options", ["--field=idx", "--field=n", "--field=id"])
def test_wrong_options_destroy_no_input_either(tmp_path, options):
    content = f"n,id\na,{2**40}\n"
    (tmp_path / "a").write_text(content)
    refusal(1, "hash", *SIMPLE, options, "--bad-rows=a", keys=content, cwd=tmp_path)
    assert (tmp_path / "a").read_text() == content


@pytest.mark.parametrize("field, content, bad", [
    ("id", TABLE, BAD), ("2", b"Title\n1,5\n2,6,7\n3,8,9\n", b"Title\n2,6,7\n3,8,9\n")])
def test_a_run_can_be_repeated(tmp_path, field, content, bad):
    for _ in range(2):
        noted("hash", *SIMPLE, "--field", field, "--bad-rows=bad", keys=content, cwd=tmp_path)
        assert (tmp_path / "bad").read_bytes() == bad


def test_a_file_that_cannot_be_written(tmp_path):
    done = run("shard", *ID, "--buckets=2", "--output", tmp_path, "--bad-rows=/dev/full",
               keys=TABLE)
    assert done.returncode == 1 and b"No space left" in done.stderr and not any(tmp_path.iterdir())
    assert "No such file" in refusal(1, "hash", *ID, "--bad-rows", tmp_path / "a/b", keys=TABLE)


def test_standard_error_can_take_them(tmp_path):
    with (tmp_path / "log").open("wb") as log:
        subprocess.run([DTAB, "hash", *SIMPLE, "--bad-rows=/dev/stderr"], input=b"7\nx\n",
                       stdout=subprocess.DEVNULL, stderr=log, check=True)
    assert (tmp_path / "log").read_text().startswith("x\ndtab: put 1 bad row")
