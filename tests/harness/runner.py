# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Run jobs on every processor and add up their results."""

import time
import traceback
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from dataclasses import dataclass

from . import kernels, packages
from .host import CPUS, Error, Unavailable, tail
from .tap import Tally


@dataclass(frozen=True)
class Job:
    name: str
    run: Callable[[], Tally]
    packages: Sequence[str] = ()
    kernels: Sequence[str] = ()  # made ready before any job starts, as is "source"
    alone: bool = False
    quick: bool = False  # it belongs to "make test", and not only to "make test-full"


def _attempt(job: Job) -> tuple[Job, Tally, float]:
    start = time.monotonic()
    try:
        tally = job.run()
    except Unavailable as error:
        tally = Tally(skipped=[str(error)])
    except Error as error:
        tally = Tally(failed=["see the error above"], details=str(error))
    except Exception:
        tally = Tally(failed=["the harness failed"],
                      details=traceback.format_exc())
    return job, tally, time.monotonic() - start


def _report(job: Job, tally: Tally, seconds: float, verbose: bool) -> None:
    if tally.details.strip() and (verbose or tally.failed):
        print(tally.details.rstrip() if verbose else tail(tally.details, 150))
    verdict = "FAIL" if tally.failed else "ok" if tally.passed else "skip"
    print(f"{verdict:4} {job.name:38} {seconds:5.1f} s  ({tally})")
    for label, names in ("failed", tally.failed), ("skipped", tally.skipped):
        for name in names:
            print(f"       {label}: {name}")
    print(end="", flush=True)


def select(jobs: list[Job], words: list[str], more: Sequence[Job]) -> list[Job]:
    """A word that matches none of the jobs may match some more."""
    chosen = [] if words else jobs
    for word in words:
        found = ([job for job in jobs if word in job.name]
                 or [job for job in more if word in job.name])
        if not found:
            raise Error(f"no job has {word!r} in its name; there are:\n  "
                        + "\n  ".join(job.name for job in (*jobs, *more)))
        chosen += found
    return [job for job in (*jobs, *more) if job in chosen]


def _prepare(names: list[str]) -> None:
    """The jobs will report a failure."""
    for name in names:
        with suppress(Error):
            kernels.source() if name == "source" else kernels.get(name)


def run(jobs: list[Job], words: list[str], verbose: bool,
        more: Sequence[Job] = ()) -> bool:
    """Return whether something passed and nothing failed."""
    jobs = select(jobs, words, more)
    packages.require(name for job in jobs for name in job.packages)
    # A kernel's build takes every processor, but a download can go on beside it.
    names = sorted({name for job in jobs for name in job.kernels})
    with ThreadPoolExecutor(1) as pool:
        pool.submit(_prepare, [name for name in names if name not in kernels.RECIPES])
        _prepare([name for name in names if name in kernels.RECIPES])

    total, failed = Tally(), []
    for alone, workers in (False, CPUS), (True, 1):
        with ThreadPoolExecutor(workers) as pool:
            for future in as_completed([pool.submit(_attempt, job) for job
                                        in jobs if job.alone == alone]):
                job, tally, seconds = future.result()
                _report(job, tally, seconds, verbose)
                total.add(tally)
                if tally.failed:
                    failed.append(job.name)
    if failed:
        print("failures in:", *failed)
    print(total)
    return total.passed > 0 and not total.failed
