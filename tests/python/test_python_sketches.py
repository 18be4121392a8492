# SPDX-License-Identifier: GPL-2.0 OR MIT
# packages: ccache python3-dev python3-setuptools python3-numpy
"""The Python package's sketches, and the package under threads, fork and signals."""

import array
import copy
import json
import os
import pickle
import re
import resource
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import numpy as np
import pytest
from command import PLAIN, ROOT, output, text

import dtab

F = dtab.Function(k=10, seed=42)
both = pytest.mark.parametrize("kind", [dtab.Distinct, dtab.Counts])
# Days of work, in 8 bytes of memory.
ENDLESS = np.broadcast_to(np.uint64(1), 2**48)


def filled(kind, *keys):
    sketch = kind(F)
    for some in keys:
        sketch.add(some)
    return sketch


@pytest.mark.parametrize("keys, form", [
    (range(100), "text"), (np.arange(400_000), "text"), ([f"u{i}" for i in range(9000)], "lines")],
    ids=["few", "array", "strings"])
def test_distinct_is_the_commands(tmp_path, keys, form):
    said = json.loads(output("distinct", "-k10", "--seed=42", f"--keys={form}", "--json",
                             "--risk=0.001", "--save", tmp_path / "theirs", keys=text(keys),
                             program=PLAIN))
    sketch = filled(dtab.Distinct, keys)
    sketch.save(tmp_path / "ours")
    assert (tmp_path / "ours").read_bytes() == (tmp_path / "theirs").read_bytes()
    interval = dtab.Distinct.load(tmp_path / "theirs").interval(0.001)
    assert interval[:3] == (sketch.estimate(), said["low"], said["high"])
    assert (interval.estimate, interval.risk) == (said["estimate"], pytest.approx(said["risk"],
                                                                                  rel=0.01))


def test_the_vectors_of_the_format():
    distinct, counts = dtab.Distinct(F, 3), dtab.Counts(F, 2, 1)
    distinct.add(range(1, 11))
    counts.add(range(1, 11), range(1, 11))
    assert [distinct.to_bytes(), counts.to_bytes()] == list(map(bytes.fromhex, re.findall(
        r"```\n(8964[^`]*)", (ROOT / "docs/formats.md").read_text())))


def test_counts_follow_from_the_hashes(tmp_path):
    draw = np.random.default_rng(1)
    keys, weights = draw.integers(5000, size=(2, 400_000))
    sketch, rows = dtab.Counts(F, 3, 8), np.zeros((3, 256), int)
    sketch.add(keys.astype(">i4"), weights.astype("u2"))
    places = [F.hash(keys).astype(int) >> 8 * row & 255 for row in range(3)]
    for row, place in zip(rows, places):
        np.add.at(row, place, weights)
    assert sketch.to_bytes()[48:-8] == rows.astype("<u8").tobytes()
    assert sketch.total == weights.sum()
    assert (sketch.estimate(keys) == np.min([row[at] for row, at in zip(rows, places)], 0)).all()

    one_by_one = [sketch.interval(key, 0.9) for key in range(50)]
    for asked in range(50), np.arange(50), array.array("i", range(50)), np.arange(50).data:
        many = sketch.interval(asked, 0.9)
        assert [(*three, many.risk) for three in zip(*many[:3])] == one_by_one
    assert any(0 < interval.low < interval.high for interval in one_by_one)

    sketch.save(tmp_path / "a")
    output("merge", "--save", tmp_path / "b", tmp_path / "a", tmp_path / "a", program=PLAIN)
    sketch.merge(sketch)
    assert sketch.to_bytes() == (tmp_path / "b").read_bytes()


def test_weights():
    sketch, table = dtab.Counts(F), {"a": 2, 7: 3}
    sketch.add(table.keys(), table.values())
    sketch.add(["a", "b"], 10)
    sketch.add("a", 0)
    sketch.add(iter([7]), np.array([100]))
    for keys, weights in [([1, 2], [1]), ([1], [1, 2]), ([1], []), ([], [1]), (1, -1), (1, 2**64),
                          (1, 1.0), (1, True), (1, "1"), ([1], b"1"), ({1, 2}, [1, 2]),
                          (np.ones((2, 3), int), np.ones((3, 2), int)), ([1], np.array([-1]))]:
        with pytest.raises((TypeError, ValueError)):
            sketch.add(keys, weights)
    assert (sketch.estimate(["a", "b", 7, "c"]), sketch.total) == ([12, 10, 103, 0], 125)
    sketch.add(1, 2**64 - 1)
    with pytest.raises(OverflowError):
        sketch.interval([1])


@both
def test_a_failed_add_changes_nothing(kind):
    def broken():
        yield from range(300_000)
        raise KeyError

    sketch = filled(kind, "a")
    for keys in [1, 2, None], ["b", "\ud800"], np.arange(900_000, -2, -1), broken():
        with pytest.raises((TypeError, ValueError, KeyError)):
            sketch.add(keys)
    assert sketch.to_bytes() == filled(kind, "a").to_bytes()


@both
def test_merging_copying_and_clearing(kind):
    sketch = filled(kind, range(9000))
    twins = copy.copy(sketch), copy.deepcopy(sketch), pickle.loads(pickle.dumps(sketch))
    sketch.clear()
    assert sketch.to_bytes() == kind(F).to_bytes()
    for twin in twins:
        twin.add("a")
        twin.merge(filled(kind, "b"))
        assert twin.to_bytes() == filled(kind, range(9000), ["a", "b"]).to_bytes()
    with pytest.raises(ValueError, match="different functions"):
        sketch.merge(kind(dtab.Function()))
    with pytest.raises(TypeError):
        dtab.Distinct(F).merge(dtab.Counts(F))


@both
def test_a_sketch_without_its_function(kind):
    saved = filled(kind, "a").to_bytes()
    sketch = pickle.loads(pickle.dumps(kind.from_bytes(bytearray(saved))))
    for call in [sketch.add] + ([sketch.estimate, sketch.interval] if kind is dtab.Counts else []):
        with pytest.raises(ValueError, match="without its function"):
            call(1)
    assert (sketch.to_bytes(), sketch.function, sketch.fingerprint) == (saved, None, F.fingerprint)
    with pytest.raises(ValueError, match="another function"):
        kind.from_bytes(saved, dtab.Function())


@pytest.mark.parametrize("call", [
    lambda: dtab.Distinct(F, 1), lambda: dtab.Distinct(F, 2**32 + 5), lambda: dtab.Distinct(None),
    lambda: dtab.Distinct(dtab.Function("simple")), lambda: dtab.Counts(F, 5, 16),
    lambda: dtab.Counts(dtab.Function(k=4)), lambda: dtab.Distinct(F).interval(1),
    lambda: dtab.Counts(F).interval([], 0), lambda: dtab.Distinct(F).interval(float("nan")),
    lambda: dtab.Counts.from_bytes(dtab.Distinct(F).to_bytes())])
def test_bad_requests(call):
    with pytest.raises((TypeError, ValueError)):
        call()


def test_files(tmp_path):
    sketch, path, link = filled(dtab.Distinct, "a"), tmp_path / "sketch", tmp_path / "link"
    dtab.Distinct(F).save(path)
    path.chmod(0o640)
    link.symlink_to(path)
    sketch.save(link)
    assert (path.read_bytes(), path.stat().st_mode & 0o777) == (sketch.to_bytes(), 0o640)
    F.save(tmp_path / "function")
    with pytest.raises(FileExistsError):
        sketch.save(tmp_path / "function")

    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (8, limits[1]))
    try:
        with pytest.raises(OSError, match="too large"):
            dtab.Distinct(F).save(path)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert dtab.Distinct.load(path, F).estimate() == 1
    assert sorted(os.listdir(tmp_path)) == ["function", "link", "sketch"]
    for damaged in b"", sketch.to_bytes()[:-1], sketch.to_bytes() + b"\0":
        path.write_bytes(damaged)
        with pytest.raises(ValueError, match="/sketch: "):
            dtab.Distinct.load(path)


@both
def test_threads_share_a_sketch(kind):
    parts = [np.arange(start, start + size) for start in range(0, 400_000, 10_000)
             for size in (1, 30_000)]
    sketch, other = kind(F), kind(F)

    def work(keys):
        sketch.add(keys)
        kind.from_bytes(sketch.to_bytes()) if keys[0] % 50_000 == 0 else repr(sketch)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, parts))
        assert sketch.to_bytes() == filled(kind, *parts).to_bytes()
        list(pool.map(kind.merge, [sketch, other] * 20, [other, sketch] * 20))


def test_fork_while_other_threads_are_in_calls():
    sketch, keys, stop = dtab.Counts(F, 4, 12), np.ones(100_000, int), threading.Event()

    def repeat(call):
        while not stop.is_set():
            call()

    def child():
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(60)
        sketch.add(keys)
        dtab.Function("compact32", seed=1)
        return sketch.estimate(1) == sketch.total and sketch.total % keys.size == 0

    with ThreadPoolExecutor(2) as pool:
        busy = [pool.submit(repeat, call) for call in
                (lambda: sketch.add(keys), lambda: dtab.Function("compact32", seed=1))]
        try:
            for _ in range(15):
                time.sleep(0.002)
                if not (pid := os.fork()):
                    try:
                        os._exit(0 if child() else 1)
                    finally:
                        os._exit(2)
                assert os.waitpid(pid, 0)[1] == 0
        finally:
            stop.set()
        for job in busy:
            job.result()


@contextmanager
def interrupted():
    """Another thread sends the signal, which it can do only if the GIL is free."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.03, os.kill, (os.getpid(), signal.SIGINT))
    start = time.process_time()
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        yield
    assert time.process_time() - start < 2
    signal.signal(signal.SIGINT, before)


def test_ctrl_c_ends_a_batch():
    slow = dtab.Function(k=65536)
    for keys in ENDLESS[:5_000_000], ["a"] * 5_000_000:
        with interrupted():
            slow.sampled(keys, "1%")


def test_ctrl_c_ends_the_building_of_tables():
    with interrupted():
        dtab.Function("triple64")
        pytest.fail("the tables were finished")


@both
def test_ctrl_c_ends_an_add(kind):
    sketch = kind(F)
    with interrupted():
        sketch.add(ENDLESS)
    assert sketch.to_bytes() == kind(F).to_bytes()


@pytest.mark.parametrize("held", [0, 1000])
def test_ctrl_c_ends_an_add_to_a_large_sketch(held):
    """The keys are hashed in a moment, and then take seconds to find their places."""
    keys, sketch = np.arange(8_000_000), dtab.Distinct(F, 1 << 23)
    sketch.add(range(held))
    before = signal.signal(signal.SIGPROF, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        signal.setitimer(signal.ITIMER_PROF, 0.2)
        sketch.add(keys)
    signal.signal(signal.SIGPROF, before)
    assert sketch.estimate() == held


@pytest.mark.parametrize("make", [lambda: dtab.Distinct(F, 100), lambda: dtab.Distinct(F, 50_000),
                                  lambda: dtab.Counts(F, 2, 8), lambda: dtab.Counts(F, 3, 15)])
def test_the_size_of_the_calls_does_not_matter(make):
    keys, saved = np.arange(300_000) % 250_000, set()
    for step in 1000, 8192, 32768, 32769, 131072, 300_000:
        sketch = make()
        for some in np.split(keys, range(step, keys.size, step)):
            sketch.add(*(some, some % 5)[:1 + isinstance(sketch, dtab.Counts)])
        saved.add(sketch.to_bytes())
    assert len(saved) == 1


def test_an_add_around_a_clear_is_whole_or_absent():
    def keys():
        yield from range(20_000)
        sketch.clear()
        yield from range(20_000, 40_000)

    sketch = filled(dtab.Distinct, np.arange(10**6, 2 * 10**6))
    sketch.add(keys())
    assert sketch.to_bytes() in (filled(dtab.Distinct).to_bytes(),
                                 filled(dtab.Distinct, range(40_000)).to_bytes())
