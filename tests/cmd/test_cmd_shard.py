# SPDX-License-Identifier: GPL-2.0 OR MIT
"""dtab shard writes every row once, or leaves nothing."""

import os
import resource
import signal
import subprocess
import time

import pytest
from command import DTAB, PLAIN, SIMPLE, output, refusal, run, text

ROWS = [f'{key},"row\n{key}"' for key in range(3000)]
TABLE = "id,note\n" + text(ROWS)


def limit(which, value):
    return lambda: resource.setrlimit(which, (value, value))


def shard(directory, buckets, *options):
    return "shard", *SIMPLE, "--field", "id", "--buckets", buckets, "--output", directory, *options


@pytest.mark.parametrize("buckets, descriptors", [(1, 256), (7, 256), (300, 24), (65536, 256)])
def test_each_row_is_in_the_file_of_its_bucket(tmp_path, buckets, descriptors):
    (tmp_path / "in.csv").write_text(TABLE[:-1])
    output(*shard(tmp_path / "new/dir", buckets, "--threads", 2, tmp_path / "in.csv"),
           preexec_fn=limit(resource.RLIMIT_NOFILE, descriptors),
           program=PLAIN if buckets > 1000 else DTAB)
    want = ["id,note\n"] * buckets
    for row, bucket in zip(ROWS, output("hash", *SIMPLE, "--field", "id", "--buckets", buckets,
                                        keys=TABLE).split(), strict=True):
        want[int(bucket)] += row + "\n"
    files = sorted((tmp_path / "new/dir").iterdir())
    assert files[0].name == "shard-00000.csv" and [path.read_text() for path in files] == want


def test_an_empty_table_still_has_its_shards(tmp_path):
    output(*shard(tmp_path, 2), keys="id,n\n")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["id,n\n"] * 2


@pytest.mark.parametrize("bits", [32, 64])
def test_a_sample_fills_every_shard_evenly(tmp_path, bits):
    function = "--scheme", "grid", "--seed", 1, "--hash-bits", bits
    sample = output("sample", *function, "--rate", "1%", keys=text(range(800_000)), program=PLAIN)
    output("shard", *function, "--buckets", 16, "--output", tmp_path, keys=sample)
    assert all(400 < path.read_text().count("\n") < 600 for path in tmp_path.iterdir())


@pytest.mark.parametrize("name", ["shard-00001", "shard-00009.csv"])
def test_nothing_is_overwritten(tmp_path, name):
    (tmp_path / name).write_text("mine")
    assert f"{name} exists" in refusal(1, *shard(tmp_path, 2), keys=TABLE)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
    assert "Not a directory" in refusal(1, *shard(tmp_path / name, 2), keys=TABLE)


@pytest.mark.parametrize("content, how, message", [
    (TABLE + "x,y\n", None, ":6002: column 1 (id): 'x'"),
    (TABLE, limit(resource.RLIMIT_FSIZE, 1000), "File too large; no shard is kept"),
], ids=["a bad row", "a full disk"])
def test_a_failure_leaves_nothing(tmp_path, content, how, message):
    assert message in refusal(1, *shard(tmp_path, 4), keys=content, preexec_fn=how)
    assert not os.listdir(tmp_path)


def started(directory):
    process = subprocess.Popen([DTAB, *map(str, shard(directory, 4, "--threads", 2))],
                               stdin=subprocess.PIPE, stderr=subprocess.PIPE, process_group=0,
                               preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    process.stdin.write(TABLE.encode() + text(ROWS).encode() * 20)
    process.stdin.flush()
    while not any(path.stat().st_size for path in directory.glob(".*/*")):
        time.sleep(0.01)
    return process


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_leaves_nothing(tmp_path, number):
    with started(tmp_path) as process:
        os.killpg(process.pid, number)
        assert process.wait() == -number
        if number == signal.SIGKILL:
            process.stderr.read()
        assert not os.listdir(tmp_path)


def test_a_file_that_appears_meanwhile_is_kept_alone(tmp_path):
    with started(tmp_path) as process:
        (tmp_path / "shard-00002").write_text("mine")
        assert b"File exists" in process.communicate()[1] and process.returncode == 1
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


@pytest.mark.parametrize("command", ["sample", "shard"])
def test_memory_does_not_grow_with_the_rows(tmp_path, command):
    own = ("--rate", "1%") if command == "sample" else ("--buckets", 64, "--output", tmp_path)
    done = run(command, *SIMPLE, "--field", "id,note", *own, program=PLAIN,
               keys=TABLE + text(ROWS) * 1000, preexec_fn=limit(resource.RLIMIT_DATA, 40 << 20))
    assert done.returncode == 0, done.stderr
