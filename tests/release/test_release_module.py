# SPDX-License-Identifier: GPL-2.0 OR MIT
# kernels: 6.12
# packages: git clang libbpf-dev libpcap-dev
"""The commands and examples of earlier releases work with this module.  They share one boot."""

import re
from contextlib import suppress
from pathlib import Path

import pytest

from harness import fleet, frames, guest, kernels, release
from harness.host import Unavailable

FLOWS = frames.random_flows(200, 3)
# Both directions, protocols without ports, VLAN tags, and IPv4 options or IPv6 extension headers.
VARIED = [frames.frame(flow, (0x8100,) * (i % 3), bytes([flow.proto]) + bytes(7), 60)
          for i, one in enumerate(FLOWS)
          for flow in (one, one.reply(), one._replace(proto=(1, 50, 132)[i % 3]))]


@pytest.fixture(scope="session")
def printed(tmp_path_factory):
    scratch = tmp_path_factory.mktemp("releases")
    (scratch / "frames").write_bytes(frames.pack(map(frames.frame, FLOWS)))
    (scratch / "varied").write_bytes(frames.pack(VARIED))
    job = fleet.job()
    job.file += [f"{scratch}/frames", f"{scratch}/varied"]
    job.program.append("tests/demo/send_from.c")
    versions = []
    for version in release.COMMITS:
        # The fixture "old" skips the tests of such a release.
        with suppress(Unavailable):
            old = release.built(version)
            job.file += [f"{path}:/data/{version}/{path.name}"
                         for path in (old / "build/dtab", *release.bpf_examples(version))]
            if version == "1.2.0":
                job.module += [f"{old}/examples/{name}" for name in ("set", "hashtable", "module")]
            versions.append(version)
    job.set_job(Path(__file__).with_name("in_guest.sh"), versions)
    outcome = guest.run(job, kernels.get("6.12"))
    assert not outcome.problems, outcome.output
    return outcome.output


@pytest.fixture
def result(version, old, printed):
    """Gives the lines that a check of in_guest.sh printed, with any messages among them."""
    return lambda check: re.findall(rf"(?m)^{re.escape(version)} {check}: (.*)$", printed)


def test_its_command_gets_the_hashes_that_ours_gets(result):
    assert result("hashing") == ["1000"] * 5


def test_its_command_has_the_module_plan_a_function(result):
    """1000 hashes of 32 bits hold three collisions with a chance below 10^-12."""
    (distinct,) = result("creating")
    assert int(distinct) > 997


@pytest.mark.parametrize("version", release.since("1.1.0"), indirect=True)
def test_its_command_copes_with_a_new_scheme(result):
    assert result("novelties") == ["1000", "1"]


def test_its_command_shows_the_stats(result):
    assert result("stats") == ["1"]


@pytest.mark.parametrize("version", release.since("1.1.0"), indirect=True)
def test_its_command_publishes(result):
    assert result("publishing") == ["0: grid,", "1: word,", "2: double32,", "2"]


def test_its_sampler_picks_the_right_flows(version, result, tmp_path):
    if version == "1.0.0":
        # It knows only IPv4, and is asked for every flow.
        assert result("sampler") == ["100 flows sampled, so about 100 in all"]
    else:
        fleet.new_function(tmp_path / "function", *fleet.FUNCTION, "--seed", "1")
        options = ["--one-way"] if version == "1.1.0" else []
        chosen = fleet.in_shell(tmp_path / "function", "1/2", FLOWS, *options)
        assert 60 < len(chosen) < 140
        assert set(map(frames.read_flow, result("sampler"))) == chosen


@pytest.mark.parametrize("version", release.since("1.1.0"), indirect=True)
def test_our_sampler_prints_its_rows(result):
    (rows,) = result("succession")
    assert 0.4 * len(VARIED) < int(rows) < 0.6 * len(VARIED)


@pytest.mark.parametrize("version", release.since("1.2.0"), indirect=True)
def test_its_bpf_program_makes_the_sketch_that_our_command_makes(result):
    assert result("sketching") == ["200"]


@pytest.mark.parametrize("version", ["1.2.0"], indirect=True)
def test_its_modules_build_and_run(result):
    assert result("modules") == ["2 distinct ids among 3", "192.0.2.1 1", "200"]
