# SPDX-License-Identifier: GPL-2.0 OR MIT
"""The JSON of "dtab bench", and the rows and targets that are added to it."""

import json
import statistics
from pathlib import Path
from typing import TypedDict

from harness.host import Error


class Spread(TypedDict):
    median: float
    q1: float
    q3: float


class Row(TypedDict, total=False):
    id: str
    missing: str
    k: int
    table_bytes: int
    shape: list[int]
    ns: Spread
    samples: list[float]


class Target(TypedDict, total=False):
    what: str
    at_least: float
    at_most: float
    missing: str
    subject: str
    baseline: str
    ratio: Spread
    met: bool


class Hardware(TypedDict):
    cpu: str
    machine: str
    huge_pages: str
    compiler: str
    cpus: int
    cache_bytes: list[int]


class Results(TypedDict):
    version: str
    rounds: int
    hardware: Hardware
    rows: list[Row]
    targets: list[Target]


# As in targets.c: at_least is a speed-up, and at_most a ratio of times.
TARGETS: tuple[Target, ...] = (
    {"what": "dtab_hash() against the same without its counter",
     "subject": "kernel:random32/paired/dtab",
     "baseline": "kernel:random32/paired/dtab-uncounted", "at_most": 1.05},
    {"what": "/dev/dtab against the in-kernel batch, 64K keys",
     "subject": "kernel:random32/batch/device",
     "baseline": "kernel:random32/batch/dtab", "at_least": 0.8},
    {"what": "dtab hash --raw against the library's batch",
     "subject": "command:random32/batch/1-thread",
     "baseline": "command:random32/batch/library", "at_least": 0.75},
    {"what": "dtab hash --raw with 2 threads against 1",
     "subject": "command:random32/batch/2-threads",
     "baseline": "command:random32/batch/1-thread", "at_least": 1.7},
    {"what": "module load against get_random_bytes()",
     "subject": "kernel:tables/fill/insmod",
     "baseline": "kernel:tables/fill/get_random_bytes", "at_most": 1.3},
)


def _rounded(number: float) -> float:
    return float(f"{number:.6g}")


def spread(samples: list[float]) -> Spread:
    # quantiles() wants two samples; a single one twice gives itself.
    q1, median, q3 = map(_rounded, statistics.quantiles(
        samples if samples[1:] else samples * 2, method="inclusive"))
    return {"median": median, "q1": q1, "q3": q3}


def rows_of(part: str, samples: dict[str, list[float]]) -> list[Row]:
    return [{"id": f"{part}:{name}", "ns": spread(times),
             "samples": list(map(_rounded, times))}
            for name, times in samples.items()]


def measured(results: Results) -> dict[str, Row]:
    return {row["id"]: row for row in results["rows"] if "ns" in row}


def judge(target: Target, rows: dict[str, Row]) -> Target:
    verdict = target.copy()
    if target["subject"] not in rows or target["baseline"] not in rows:
        del verdict["subject"], verdict["baseline"]
        verdict["missing"] = "not selected"
        return verdict
    rounds = zip(rows[target["subject"]]["samples"],
                 rows[target["baseline"]]["samples"], strict=True)
    if "at_least" in target:
        verdict["ratio"] = spread([theirs / ours for ours, theirs in rounds])
        verdict["met"] = verdict["ratio"]["median"] >= target["at_least"]
    else:
        verdict["ratio"] = spread([ours / theirs for ours, theirs in rounds])
        verdict["met"] = verdict["ratio"]["median"] <= target["at_most"]
    return verdict


def dumps(results: Results) -> str:
    """Give each row and target a line, so that two runs can be compared."""
    def field(value: object) -> str:
        if not isinstance(value, list):
            return json.dumps(value)
        return "[\n  " + ",\n  ".join(map(json.dumps, value)) + "]"

    return "{" + ",\n ".join(f'"{name}": {field(value)}'
                             for name, value in results.items()) + "}\n"


def load(path: Path) -> Results:
    try:
        results: Results = json.loads(path.read_text())
    except (OSError, ValueError) as error:
        raise Error(f"cannot read {path}, which make bench writes: {error}") \
            from error
    return results
