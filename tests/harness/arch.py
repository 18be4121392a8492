# SPDX-License-Identifier: GPL-2.0 OR MIT
"""The jobs of "make test-arch": other architectures, and the other compiler."""

from functools import partial
from pathlib import Path

from . import build, cross, kernels, packages, suites
from .runner import Job
from .tap import Tally


def _cross(target: cross.Target, test: Path) -> Tally:
    directory = build.foreign("test-programs", target)
    return suites.run_tap([target.emulator, suites.program(directory, test)])


def _clang(test: Path) -> Tally:
    for target in "tools", "test-programs":
        directory = build.userspace(target, "clang", "CC=clang", build.STRICT)
    return suites.run_tap([suites.program(directory, test)])


def jobs() -> list[Job]:
    found = [suites.kunit(kernel) for kernel in kernels.PORTS]
    found += suites.guests(lambda named: (name for name in named if name in kernels.PORTS))
    for test in suites.host_tests("test_*.c"):
        found += [Job(f"unit/{test.stem}@{target.name}", partial(_cross, target, test),
                      ["make", "qemu-user", packages.TEST_HEADERS, *target.packages])
                  for target in cross.FOREIGN.values()]
        found.append(Job(f"unit/{test.stem}@clang", partial(_clang, test),
                         [*packages.COMPILER, packages.TEST_HEADERS, "clang"]))
    return found
