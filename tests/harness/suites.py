# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Find the tests, and turn each kind into jobs."""

import sys
import tempfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from xml.etree import ElementTree

from . import build, conda, fleet, guest, kernels, packages, proofs, stock, tap
from .host import ROOT, Command, execute, tail
from .runner import Job
from .tap import Tally

TESTS = ROOT / "tests"
TIMEOUT = 900
DEFAULT_KERNELS = ("6.1", "6.12", "debug")
# "make test" prepares only these, and leaves out the folders that build the project over again
# or test only the harness.
QUICK_KERNELS = ("6.12", "uml", "source")
SLOW_FOLDERS = ("bench", "builtin", "release", "selftest", "tree")
SAMPLER = TESTS / "bpf/test_sampler.py"
# These tests run a second time, under the Python from conda-forge.
CONDA_TESTS = ("python/test_*.py", "manual/test_manual_dask.py")


def host_tests(pattern: str) -> list[Path]:
    """List the tests that run on this machine."""
    return [path for path in sorted(TESTS.glob(f"*/{pattern}"))
            if path.parent.name not in ("guest", "packages", "proofs")]


def program(directory: Path, source: Path) -> Path:
    """Find a C test's program in a build directory."""
    return directory / source.relative_to(ROOT).with_suffix("")


def run_tap(command: Command) -> Tally:
    """A program that ends badly has failed, whatever it printed."""
    finished = execute(command, timeout=TIMEOUT)
    tally = tap.parse(finished.output)
    if finished.complaint and (finished.status != 1 or not tally.failed):
        tally.failed.append(finished.complaint)
    return tally


def run_pytest(path: Path, env: dict[str, str], *options: str,
               python: str | Path = sys.executable) -> Tally:
    with tempfile.TemporaryDirectory(prefix="dtab-") as scratch:
        report = Path(scratch, "report.xml")
        finished = execute(
            [python, "-m", "pytest", "-q", "--tb=short", path, *options,
             "-p", "no:cacheprovider", f"--junitxml={report}",
             f"--basetemp={scratch}/tmp"],
            env={"PYTHONDONTWRITEBYTECODE": "1", **env}, timeout=TIMEOUT)
        cases = list(ElementTree.parse(report).iter("testcase")) \
            if report.exists() else []
    tally = Tally(details=finished.output)
    for case in cases:
        name = case.get("name", "")
        if any(part.tag in ("failure", "error") for part in case):
            tally.failed.append(name)
        elif (skip := case.find("skipped")) is not None:
            tally.skipped.append(f"{name}: {skip.get('message')}")
        else:
            tally.passed += 1
    if not tally.failed and (finished.complaint or not cases):
        tally.failed.append(f"pytest {finished.complaint or 'ran no test'}")
    return tally


def _unit(path: Path) -> Tally:
    return run_tap([program(build.sanitized("test-programs"), path)])


def _python(path: Path, python: str | Path = sys.executable) -> Tally:
    return run_pytest(path, {"DTAB": str(build.sanitized("tools") / "dtab"),
                             "DTAB_BUILD": str(build.userspace("tools"))}, python=python)


def _plain(path: Path) -> Tally:
    directory = build.userspace("tools")
    return run_pytest(path, {"DTAB": str(directory / "dtab"), "DTAB_BUILD": str(directory)})


def _conda(path: Path) -> Tally:
    return _python(path, conda.python())


def _guest(job: guest.Guest, kernel: str, tree: Path | None = None) -> Tally:
    outcome = guest.run(job, kernels.get(kernel, tree))
    # The kernel's own run of KUnit, at boot, leaves an empty plan in the log.
    log = outcome.log.partition("guest: start\n")[2] or outcome.log
    tally = tap.parse(log if job.kunit else outcome.output)
    tally.failed += outcome.problems[:3]
    if outcome.problems and not job.kunit:
        tally.details += f"--- kernel log\n{tail(log, 100)}"
    return tally


def kunit(kernel: str, tree: Path | None = None, glob: str = "") -> Job:
    """UML runs every case.  Under emulation the slow ones are left out."""
    job = guest.Guest(kunit=True, script="insmod /modules/dtab_kunit.ko",
                      memory=4096, timeout=TIMEOUT)
    if kernel != "uml":
        job.memory, job.cpus = 1024, 2
        job.append.append("kunit.filter=speed>slow")
    if glob:
        job.append.append(f"kunit.filter_glob={glob}")
    return Job(f"kunit@{kernel}", partial(_guest, job, kernel, tree),
               job.needs(kernel), () if tree else [kernel], quick=kernel == "uml")


def guests(kernels_for: Callable[[Sequence[str]], Iterable[str]]) -> list[Job]:
    """Run each guest test on what a function makes of the kernels that it names."""
    found = []
    for path in sorted(TESTS.glob("guest/test_*")):
        job = guest.from_file(path)
        names = list(kernels_for(job.kernel or DEFAULT_KERNELS))
        quick = next((name for name in names if name in QUICK_KERNELS), None)
        found += [Job(f"guest/{path.stem}@{kernel}", partial(_guest, job, kernel),
                      [*job.needs(kernel), *guest.header(path, "packages")],
                      [kernel], job.alone, kernel == quick)
                  for kernel in names]
    return found


def _on_host(kind: str, path: Path, run: Callable[[Path], Tally], tool: str) -> Job:
    names = guest.header(path, "kernels")
    return Job(f"{kind}/{path.stem}{'@debug' if 'debug' in names else ''}", partial(run, path),
               [*packages.COMPILER, tool, *guest.header(path, "packages"),
                *(package for name in names for package in kernels.needs(name))], names,
               quick=set(names) <= set(QUICK_KERNELS) and path.parent.name not in SLOW_FOLDERS)


def _quick_sampler() -> Job:
    """Those of the sampler's tests that one kernel can serve."""
    return Job(f"pytest/{SAMPLER.stem}@6.12",
               partial(run_pytest, SAMPLER, {"DTAB_KERNELS": "6.12 6.12"}, "-m", "not old_kernel"),
               [*packages.COMPILER, "python3-pytest", *guest.header(SAMPLER, "packages"),
                *kernels.needs("6.12")], ["6.12"], quick=True)


def jobs() -> list[Job]:
    """The long jobs come first, so that the processors finish together."""
    return [kunit("debug"), kunit("uml"), _quick_sampler(),
            *guests(lambda named: (name for name in named if name not in kernels.PORTS)),
            *(_on_host("pytest", path, _python, "python3-pytest")
              for path in host_tests("test_*.py")),
            *(replace(_on_host("conda", path, _conda, "ccache"), quick=False)
              for pattern in CONDA_TESTS for path in sorted(TESTS.glob(pattern))),
            *(_on_host("unit", path, _unit, packages.TEST_HEADERS)
              for path in host_tests("test_*.c"))]


def proof_jobs() -> list[Job]:
    return [Job(f"proofs/{path.stem}", partial(_plain, path),
                [*packages.COMPILER, "python3-pytest", *proofs.PACKAGES])
            for path in sorted(TESTS.glob("proofs/test_*.py"))]


def distro_jobs() -> list[Job]:
    """What runs on Debian's 6.12, on the newest kernel of each later suite."""
    return [Job("proofs@trixie", partial(proofs.check_on, "trixie"), stock.needs("trixie")),
            *guests(lambda named: stock.NEWEST if "6.12" in named else ()),
            *(Job(f"pytest/{SAMPLER.stem}@{name}",
                  partial(run_pytest, SAMPLER, {"DTAB_KERNELS": f"{name} 6.12"}),
                  ["python3-pytest", *fleet.job().needs(name)], [name, "6.12"])
              for name in stock.NEWEST)]
