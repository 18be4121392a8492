# SPDX-License-Identifier: GPL-2.0 OR MIT
# kernels: uml 6.12
# packages: clang libbpf-dev libpcap-dev
"""Real guests that go wrong must fail, and the demo must show real results."""

import math
import re
import subprocess

import pytest

from harness import guest, host, kernels, packages


def boot(kernel, script, **options):
    job = guest.Guest(script=script, no_load=True, **options)
    packages.require(job.needs(kernel))
    return guest.run(job, kernels.get(kernel))


@pytest.mark.parametrize("script, problems", [
    ("echo '<6>fine' >/dev/kmsg", []),
    ("exit 3", ["the job exited with status 3"]),
    ("echo '<4>odd' >/dev/kmsg; dmesg -c", ["kernel log: odd"]),
    ("halt -f", ["the guest never finished"]),
])
def test_verdict(script, problems):
    assert boot("uml", script).problems == problems


def test_timeout():
    assert "timed out after 1 s" in boot("uml", "sleep 60", timeout=1).problems


def demo(*settings):
    return subprocess.run(["make", "-s", "demo", f"BUILD={host.BUILD}", *settings],
                          cwd=host.ROOT, text=True, capture_output=True)


def test_demo():
    shown = demo()
    assert shown.returncode == 0, shown.stdout + shown.stderr
    assert "192.0.2.1:5000 198.51.100.7:443 2\n" in shown.stdout
    assert re.search(r"\ndraws of the salts: ([2-9]|\d\d+)\n", shown.stdout)
    assert re.search(r"\nBoth guests and the shell picked the same \d\d+ flows.\n", shown.stdout)
    sums = re.findall(r"([0-9a-f]{64})  \w+\.sketch", shown.stdout)
    assert len(sums) == 3 and len(set(sums)) == 1
    true, low, high = map(int, re.search(r"true count, (\d+), .* of (\d+) to (\d+),.*\n$",
                                         shown.stdout).groups())
    # The seed is fresh, so the interval itself may miss.
    assert 0.8 * true < low < high < 1.2 * true
    keys = int(re.search(r"\((\d+) in all\)", shown.stdout)[1])
    assert keys > 100_000
    assert re.search(rf"stats/device_keys +{keys}\n", shown.stdout)
    rows = re.findall(r"^ +(\d)[ +] +(\d+)\D+(\d+)", shown.stdout, re.MULTILINE)
    assert len(rows) == 8
    for load, seen, ideal in (map(int, row) for row in rows[:7]):
        assert ideal == pytest.approx(keys / math.e / math.factorial(load), rel=0.01)
        assert abs(seen - ideal) < 7 * math.sqrt(ideal)


def test_demo_names_a_missing_key_file():
    shown = demo("KEYS=it's not there")
    assert shown.returncode and "KEYS names no file" in shown.stderr
    assert "it's not there" in shown.stderr
