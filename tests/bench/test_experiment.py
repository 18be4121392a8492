# SPDX-License-Identifier: GPL-2.0 OR MIT
# packages: python3-matplotlib
# kernels: source
"""The experiments of docs/evidence.md build, run and plot."""

import csv
import os
import statistics
import struct
import subprocess
import xml.etree.ElementTree as ET
from pathlib import Path

import pytest

import vectors

TOP = Path(__file__).resolve().parents[2]
SEEDS = 100


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    path = tmp_path_factory.mktemp("experiment")
    build = Path(os.environ["DTAB_BUILD"]).resolve()
    subprocess.run(["make", "-C", TOP / "examples/experiment", "programs", "plot", f"OUT={path}",
                    f"BUILD={build}", f"SEEDS={SEEDS}", "CFLAGS=-O2 -Werror"], check=True)
    return path


def column(out, keys, name, field):
    rows = csv.DictReader((out / f"tails-{SEEDS}.csv").read_text().splitlines())
    values = [int(row[field]) for row in rows if (row["keys"], row["hash"]) == (keys, name)]
    assert len(values) == SEEDS
    return values


@pytest.mark.parametrize("keys", ["range", "subnets", "pages"])
@pytest.mark.parametrize("scheme", ["double32", "compact32"])
def test_dtab_behaves_as_theory_says_of_random_hashes(out, keys, scheme):
    """A binomial sample, 256 +- 15.5, and Knuth's 1.5 probes at half load."""
    sampled = column(out, keys, scheme, "sampled")
    assert statistics.mean(sampled) == pytest.approx(256, abs=6)
    assert statistics.stdev(sampled) == pytest.approx(15.5, abs=4)
    assert [n / 4096 for n in column(out, keys, scheme, "probes")] == pytest.approx(
        [1.5] * SEEDS, abs=0.15)


def test_multiply_shift_does_not(out):
    assert max(column(out, "subnets", "multiply-shift", "probes")) > 3 * 4096


def test_the_plot_names_every_function(out):
    words = set(ET.parse(out / "tails.svg").getroot().itertext())
    assert words >= {"hash_32", "multiply-shift", "jhash", "simple", "double32", "compact32",
                     "random"}


def test_counter_hashes_from_zero(out):
    with subprocess.Popen([out / "counter", "double32"], stdout=subprocess.PIPE) as counter:
        hashes = struct.unpack("<65537I", counter.stdout.read(4 * 65537))
    known = next(v.hashes for v in vectors.read_spec() if v.name == "double32/32/32/A")
    assert all(hashes[key] == known[key] for key in (0, 1, 65536))
