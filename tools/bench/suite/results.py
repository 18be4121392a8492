# SPDX-License-Identifier: GPL-2.0 OR MIT
"""The JSON of "dtab bench", and the rows that are added to it."""

import json
import statistics
from collections import defaultdict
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
    build_ns: int
    shape: list[int]
    ns: Spread
    ratio: Spread
    samples: list[float]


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


def read_rows(part: str, output: str) -> list[Row]:
    """Read lines "name nanoseconds units"."""
    samples = defaultdict(list)
    for name, ns, units in map(str.split, output.splitlines()):
        samples[name].append(int(ns) / int(units))
    return rows_of(part, samples)


def measured(results: Results) -> dict[str, Row]:
    return {row["id"]: row for row in results["rows"] if "ns" in row}


def ratio(row: Row, baseline: Row) -> Spread:
    """Divide the times within each round, so that a busy spell cancels out."""
    return spread([ours / theirs for ours, theirs
                   in zip(row["samples"], baseline["samples"], strict=True)])


def dumps(results: Results) -> str:
    """Give each row a line, so that two runs can be compared."""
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
