# SPDX-License-Identifier: GPL-2.0 OR MIT
# packages: libxxhash0 mawk time clang libbpf-dev
# packages: ccache python3-dev python3-setuptools python3-numpy
# kernels: 6.12 uml source
"""The benchmark's structure, arithmetic and checks; never its timings."""

import json
import os
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

ROOT = Path(__file__).resolve().parents[2]
sys.path[:0] = [str(ROOT / "tests"), str(ROOT / "tools/bench")]

from harness.host import Error  # noqa: E402
from suite import flows, lines, measure, plot, results, salts, tables  # noqa: E402

DTAB = os.environ["DTAB"]
PLAIN = Path(os.environ["DTAB_BUILD"], "dtab")
PAGE = ROOT / "docs/performance.md"

# Its one-shot form is right on all but one key in 16.
FAKE_XXHASH = """
typedef unsigned long long u64;
static u64 last;
u64 XXH3_64bits(const unsigned char *p, unsigned long n) { return *p % 16 ? *p : 1; }
void *XXH3_createState(void) { return &last; }
int XXH3_64bits_reset(void *state) { return 0; }
int XXH3_64bits_update(void *state, const unsigned char *p, unsigned long n) { return last = *p; }
u64 XXH3_64bits_digest(void *state) { return last; }
"""


def bench(*arguments, command=DTAB, **env):
    return subprocess.run([command, "bench", *map(str, arguments)], text=True,
                          capture_output=True, env={**os.environ, **env})


def output(*arguments, **options):
    done = bench(*arguments, **options)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


@pytest.fixture(scope="module")
def run():
    """Some rows of each kind."""
    return json.loads(output(
        "--json", "--rounds=4", "random32/batch/double32", "*/batch/double-d35", "*/loads*",
        "random*/call/dtab_hash*", "random*/[bc]a*/[hp]*:100", "random32/batch/[hp]*:256",
        "random*/batch/simple", "random*/call/siphash-fixed", "bytes1024/call/*",
        "bytes1024/batch/*:16", "*/batch/multiplier*", "*/clmul-*:31", command=PLAIN))


def test_rows_cover_every_mode_key_set_and_scheme():
    ids = output("--list", "--ipv4=unread", "--words=unread").split()
    assert len(ids) == len(set(ids))
    keys, modes, names = map(set, zip(*(name.split("/") for name in ids)))
    assert keys >= {"random32", "random64", "sequential32", "ipv4", "words", "bytes1024"}
    assert modes == {"call", "latency", "batch", "cold", "crowded"}
    assert names >= {"double32", "double64", "triple64", "recursive", "simple", "double:4",
                     "double:1000", "poly:100", "horner-avx512:100", "siphash-sodium", "xxh3",
                     "grid:16", "grid:65535", "word:8", "clmul:31", "multiplier-512:100"}
    assert not output("--list").count("ipv4/")


def test_spreads_follow_from_the_samples(run):
    assert run["hardware"]["cpus"] >= 1 and run["hardware"]["cpu"]
    for row in results.measured(run).values():
        assert len(row["samples"]) == run["rounds"] == 4
        assert row["ns"] == pytest.approx(results.spread(row["samples"]), rel=1e-4)


def test_ratios_follow_from_the_samples(run):
    rows = results.measured(run)
    for name, row in rows.items():
        keys = name.partition("/")[0]
        sip = rows[f"{keys}/call/siphash-{'sodium' if 'bytes' in keys else 'fixed'}"]
        assert row["ratio"] == pytest.approx(results.ratio(row, sip), rel=1e-4)
    assert run["targets"] == []


def test_no_ratio_without_its_baseline():
    run = json.loads(output("--json", "--rounds=1", "random32/latency/simple",
                            "random32/call/siphash-fixed"))
    assert ["ratio" in row for row in run["rows"]] == [False, True]


def test_ratios_are_taken_within_rounds():
    assert results.ratio({"samples": [1, 10, 100]}, {"samples": [4, 5, 400]})["median"] == 0.25


def test_table_with_real_keys_under_the_sanitizers(tmp_path):
    (tmp_path / "ipv4").write_text("10.0.0.1\n7\n0xffffffff\n")
    (tmp_path / "words").write_text("a\nbc\n" + "d" * 5000 + "\n")
    table = output("--rounds=1", "--max-bytes=12M", "--ipv4", tmp_path / "ipv4",
                   "--words", tmp_path / "words", "ipv4/*/double32", "ipv4/*/poly:100", "words/*",
                   "*/loads*", "sequential64/*/[sx]*", "random64/latency/horner:100",
                   "random32/c[or]*/simple", "random64/*/double64")
    sections = {part.split()[0]: part for part in table.split("\n\n")}
    assert "double32" in sections["ipv4"] and "10.0 MiB" in sections["ipv4"]
    assert "dtab_hash_bytes" in sections["words"]
    assert sections["random64"].count("not measured: larger than --max-bytes") == 1


def fake_xxhash(directory, source):
    subprocess.run(["gcc", "-shared", "-fPIC", "-xc", "-", "-o", directory / "libxxhash.so.0"],
                   input=source, text=True, check=True)
    return {"LD_LIBRARY_PATH": str(directory)}


@pytest.mark.parametrize("row", ["random32/call/xxh3", "bytes16/latency/xxh3"])
def test_a_wrong_contestant_stops_the_run(tmp_path, row):
    done = bench("--json", "random32/call/simple", row, **fake_xxhash(tmp_path, FAKE_XXHASH))
    assert (done.returncode, done.stdout) == (1, "")
    assert f"{row} gives wrong hashes" in done.stderr


def test_a_missing_peer_is_reported(tmp_path):
    run = json.loads(output("--json", "random32/call/xxh3", **fake_xxhash(tmp_path, "int x;")))
    assert run["rows"] == [{"id": "random32/call/xxh3", "missing": "no XXH3 in libxxhash.so.0"}]


@pytest.mark.parametrize("arguments, status, message", [
    (["--rounds=0"], 2, "--rounds"),
    (["--rounds=100"], 2, "--rounds"),
    (["--list", "--json"], 2, "no JSON form"),
    (["*/simple", "no\x1bsuch"], 2, "no row matches"),
    (["--ipv4=/dev/null", "ipv4/*"], 1, "has no keys"),
    (["--words=/nonexistent", "words/*"], 1, "No such file"),
    ([f"--ipv4={PAGE}", "ipv4/*"], 1, "performance.md:1"),
])
def test_bad_requests(arguments, status, message):
    done = bench(*arguments)
    assert (done.returncode, done.stdout) == (status, "")
    assert message in done.stderr and "\x1b" not in done.stderr


def test_the_command_is_checked_and_timed(tmp_path):
    names = {row["id"] for row in measure.command(PLAIN, 1, tmp_path, 100_000)}
    assert names == {f"command:random32/batch/{name}"
                     for name in ("library", "1-thread", "2-threads")}
    wrong = tmp_path / "wrong"
    wrong.write_text('#!/bin/sh\ncase $* in *threads=2) set -- "$@" --seed=2;; esac\n'
                     f'exec "{PLAIN}" "$@"\n')
    wrong.chmod(0o755)
    with pytest.raises(Error, match="wrong hashes with 2-threads"):
        measure.command(wrong, 1, tmp_path, 100_000)


def test_sample_and_shard_are_checked_and_timed(tmp_path):
    assert len({row["id"] for row in flows.measure(PLAIN, 1, tmp_path, 20_000)}) == 33
    with pytest.raises(Error, match="wrote 0 of"):
        flows.measure(Path("/bin/true"), 1, tmp_path, 20_000)


def test_the_sketches_are_checked_and_timed(tmp_path):
    assert len(measure.sketches(1, "20000")) == 18
    assert len(lines.measure(PLAIN, 1, tmp_path, 20_000)) == 6


def test_the_python_package_is_checked_and_timed():
    rows = measure.python(1, 5000)
    assert len(rows) == 14
    recorded = results.load(PAGE.with_suffix(".json"))
    assert tables.sections({**recorded, "rows": rows})["python"].count("×") == 12


def test_the_salts_are_checked_and_fill_their_tables(tmp_path):
    recorded = results.load(PAGE.with_suffix(".json"))
    made = tables.sections({**recorded, "rows": salts.measure(1, tmp_path)})
    assert [made[f"salt-{name}"].count("×") for name in ("kernel", "program", "lengths")] \
        == [30, 30, 8]


def test_the_samplers_cost_is_timed(tmp_path):
    times = {row["id"].partition(":")[2]: row["ns"]["median"] for row in measure.xdp(1, tmp_path)}
    assert set(times) == {f"{frame}/{name}" for frame in ("ipv4", "ipv6")
                          for name in ("empty", "sampler-k10", "sampler-k100")}
    assert min(times.values()) > 0


def test_the_page_and_plot_show_the_recorded_results():
    recorded = results.load(PAGE.with_suffix(".json"))
    assert PAGE.read_text() == tables.fill(PAGE.read_text(), recorded)
    for name, text in tables.sections(recorded).items():
        assert text and (name in ("counter", "load") or text in PAGE.read_text()), name
    assert PAGE.with_suffix(".svg").read_text() == plot.svg(recorded)
    assert ElementTree.parse(PAGE.with_suffix(".svg")).findall("{*}circle")
