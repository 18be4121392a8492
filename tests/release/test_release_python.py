# SPDX-License-Identifier: GPL-2.0 OR MIT
# packages: git ccache python3-dev python3-setuptools python3-numpy
"""What was written for an earlier release's Python package, or stored by it, goes on working."""

import subprocess
import sys
from pathlib import Path

import pytest

from harness import build, release

pytestmark = pytest.mark.parametrize("version", release.since("1.2.0"), indirect=True)
CALLS = Path(__file__).with_name("calls.py")


@pytest.fixture
def packages(version, old):
    return release.python(version), build.python()


def python(package, *arguments, cwd=None):
    return subprocess.run([sys.executable, "-B", *arguments], cwd=cwd, check=True, text=True,
                          input="a\nb\na\n", stdout=subprocess.PIPE,
                          env={"PYTHONPATH": str(package)}).stdout.splitlines()


def on_both(packages, *arguments, cwd=None):
    before, now = (python(package, *arguments, cwd=cwd) for package in packages)
    assert before == now != []


def test_the_two_packages_are_different_ones(version, packages):
    before, now = (python(package, "-c", "import dtab; print(dtab.__version__)")
                   for package in packages)
    assert before == [version] != now


def test_its_examples_run(old, packages):
    for name in "shard.py", "distinct.py":
        on_both(packages, old / "examples/python" / name, "alpha", "beta")


def test_its_calls_give_the_same(packages):
    on_both(packages, CALLS, "call")


def test_its_files_and_pickles_open(packages, tmp_path):
    python(packages[0], CALLS, "store", cwd=tmp_path)
    on_both(packages, CALLS, "load", cwd=tmp_path)
