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

from harness import conda  # noqa: E402
from harness.host import Error, Unavailable  # noqa: E402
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


def test_spreads_follow_from_the_samples(run):
    assert run["hardware"]["cpus"] >= 1 and run["hardware"]["cpu"]
    for row in results.Rows(run).values():
        assert len(row["samples"]) == run["rounds"] == 4
        assert row["ns"] == pytest.approx(results.spread(row["samples"]), rel=1e-4)


def test_ratios_follow_from_the_samples(run):
    rows = results.Rows(run)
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


def fills(rows, *names):
    """Whether the rows give those tables of the page, each with the same lines as there."""
    def lines_of(figures):
        made = tables.sections(figures, results.Rows(figures))
        return [{line.split("|")[1].strip() for line in made[name].splitlines()} for name in names]

    recorded = results.load(PAGE.with_suffix(".json"))
    return lines_of(tables.summarize({**recorded, "rows": rows})) == lines_of(recorded)


def test_the_command_is_checked_and_timed(tmp_path):
    assert fills(measure.command(PLAIN, 1, tmp_path, 100_000), "command")
    wrong = tmp_path / "wrong"
    wrong.write_text('#!/bin/sh\ncase $* in *threads=2) set -- "$@" --seed=2;; esac\n'
                     f'exec "{PLAIN}" "$@"\n')
    wrong.chmod(0o755)
    with pytest.raises(Error, match="wrong hashes with 2-threads"):
        measure.command(wrong, 1, tmp_path, 100_000)


def test_sample_and_shard_are_checked_and_timed(tmp_path):
    assert fills(flows.measure(PLAIN, 1, tmp_path, 20_000), "tables")
    with pytest.raises(Error, match="wrote 0 of"):
        flows.measure(Path("/bin/true"), 1, tmp_path, 20_000)


def test_the_other_parts_pass_their_own_checks_and_fill_their_tables(tmp_path):
    assert fills(measure.sketches(1, "20000"), "sketches", "worst")
    assert fills(lines.measure(PLAIN, 1, tmp_path, 20_000), "lines")
    assert fills(salts.measure(1, tmp_path), "salt-kernel", "salt-program", "salt-lengths")
    assert fills(measure.xdp(1, tmp_path), "xdp")


def test_python_is_checked_and_timed():
    try:
        conda.python()
    except Unavailable as reason:
        pytest.skip(str(reason))
    assert fills(measure.python(1, 5000) + measure.python_strings(1, 5000), "python")


def test_the_page_and_plot_show_the_recorded_results():
    recorded = results.load(PAGE.with_suffix(".json"))
    rows = results.Rows(recorded)
    made = tables.sections(recorded, rows)
    assert PAGE.read_text() == tables.fill(PAGE.read_text(), made)
    assert all(text and text in PAGE.read_text() for text in made.values())
    assert PAGE.with_suffix(".svg").read_text() == plot.svg(rows)
    assert ElementTree.parse(PAGE.with_suffix(".svg")).findall("{*}circle")
    assert rows.seen == set(rows)


@pytest.mark.parametrize("name", ["performance.json", "performance.svg", "tails.svg"])
def test_generated_files_stay_small(name):
    assert (ROOT / "docs" / name).stat().st_size < 50_000
