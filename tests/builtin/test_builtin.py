# SPDX-License-Identifier: GPL-2.0 OR MIT
# kernels: uml
# packages: binutils
"""dtab linked into a kernel, with a caller that comes before it in the order of linking."""

import os
import re
import subprocess

import pytest

from harness import build, guest, kernels

READY_MADE = ("hash", "hash64", "bytes", "batch", "batch64", "bytes_batch", "rhashfn",
              "salted_k100", "salted_long")
TOO_EARLY = "dtab: called before subsys_initcall"


@pytest.fixture(scope="module")
def boot(tmp_path_factory):
    kernel = build.built_in(kernels.get("uml"), "tests/builtin/caller",
                            tmp_path_factory.mktemp("kernel"))

    def run(*line):
        script = "test -c /dev/dtab && cat /sys/class/misc/dtab/seeded /proc/sys/kernel/tainted"
        outcome = guest.run(guest.Guest(script=script, no_load=True, append=list(line)), kernel)
        got = {(level, name): int(value, 16) for level, name, value in
               re.findall(r"(?m)^caller: (\w+) (\w+) (\w+)$", outcome.log)}
        return outcome, got
    return run


def command(key, *options):
    return int(subprocess.run([os.environ["DTAB"], "hash", "--seed", "42", *options], input=key,
                              text=True, capture_output=True, check=True).stdout, 16)


def test_ready_at_subsys_initcall_and_seeded_from_the_command_line(boot):
    outcome, got = boot("dtab.seed=42")
    assert outcome.problems == []
    assert outcome.output.split() == ["1", "64"]
    narrow = command("7", "--scheme", "compact32")
    wide = command("7", "--scheme", "word")
    string = command("dtab", "--scheme", "word", "--keys", "lines")
    for level in "subsys", "late":
        assert [got[level, name] for name in READY_MADE[:6]] == [narrow, wide, string] * 2
    assert got["subsys", "rhashfn"] == got["late", "rhashfn"] != 0
    assert got["own", "seeded"] == narrow and got["own", "fresh"]
    assert outcome.log.count("dtab: version ") == 1


@pytest.mark.parametrize("name", ["all", *READY_MADE])
def test_an_early_call_warns_once_and_returns_0(boot, name):
    outcome, got = boot(f"caller.early={name}")
    assert len(outcome.problems) == 1 and "WARNING: CPU" in outcome.problems[0]
    assert outcome.log.count(TOO_EARLY) == 1
    for each in READY_MADE:
        assert got.get(("early", each)) == (0 if name in ("all", each) else None)
    for each in READY_MADE[:7]:
        assert got["subsys", each] == got["late", each] != 0


@pytest.mark.parametrize("line, message", [
    ("dtab.seed=0x2a", "dtab: seed must be 64 hex digits"),
    ("dtab.seed=42 dtab.scheme64=fastest", "dtab: seed is ignored")])
def test_an_unusable_seed_leaves_the_functions_random(boot, line, message):
    outcome, got = boot(line)
    assert outcome.problems == [] and message in outcome.log
    assert outcome.output.split()[0] == "0"
    assert got["subsys", "hash"] != got["own", "seeded"]
