# SPDX-License-Identifier: GPL-2.0 OR MIT
"""The JSON of "dtab bench", and the rows that are added to it."""

import json
import statistics
from collections import defaultdict
from pathlib import Path
from typing import TypedDict

from harness.host import Error


class Spread(TypedDict, total=False):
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
    relative: float  # to the baseline of its table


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


class Rows(dict[str, Row]):
    """Rows by their id.  It remembers which were looked up."""

    def __init__(self, results: Results) -> None:
        super().__init__((row["id"], row) for row in results["rows"] if "ns" in row)
        self.seen: set[str] = set()

    def __getitem__(self, key: str) -> Row:
        self.seen.add(key)
        return super().__getitem__(key)


def _rounded(number: float, digits: int = 6) -> float:
    return float(f"{number:.{digits}g}")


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


def ratio(row: Row, baseline: Row) -> Spread:
    """Divide the times within each round, so that a busy spell cancels out."""
    return spread([ours / theirs for ours, theirs
                   in zip(row["samples"], baseline["samples"], strict=True)])


def brief(row: Row, baseline: Row | None) -> Row:
    """Keep what the page can show of a row, and leave out its rounds."""
    ns = row["ns"]
    kept: Row = {"id": row["id"], "ns": {"median": _rounded(ns["median"], 4),
                                         "q1": _rounded(ns["q1"], 3), "q3": _rounded(ns["q3"], 3)}}
    if baseline and baseline is not row:
        kept["relative"] = _rounded(ratio(row, baseline)["median"], 4)
    return kept


def dumps(results: Results) -> str:
    """Give each row a line, so that two runs can be compared."""
    def field(value: object) -> str:
        if not isinstance(value, list):
            return json.dumps(value)
        return "[\n  " + ",\n  ".join(json.dumps(row, separators=(",", ":"))
                                      for row in value) + "]"

    return "{" + ",\n ".join(f'"{name}": {field(value)}'
                             for name, value in results.items()) + "}\n"


def load(path: Path) -> Results:
    try:
        results: Results = json.loads(path.read_text())
    except (OSError, ValueError) as error:
        raise Error(f"cannot read {path}, which make bench writes: {error}") \
            from error
    return results
