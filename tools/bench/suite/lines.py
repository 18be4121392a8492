# SPDX-License-Identifier: GPL-2.0 OR MIT
"""dtab distinct on lines of text, beside sort."""

import random
import subprocess
import time
from collections import defaultdict
from pathlib import Path

from harness.host import Command, Error, say

from .results import Row, rows_of

LINES = 10_000_000
# sort takes seconds.
MOST_ROUNDS = 5


def _run(command: Command, peak: Path) -> tuple[int, int, int]:
    """Return the count, the nanoseconds and the peak KiB."""
    start = time.perf_counter_ns()
    done = subprocess.run(["/usr/bin/time", "-f%M", "-o", peak, *command], check=True,
                          stdout=subprocess.PIPE)
    return int(done.stdout.split()[0]), time.perf_counter_ns() - start, int(peak.read_text())


def measure(dtab: Path, rounds: int, scratch: Path, count: int = LINES) -> list[Row]:
    say("timing distinct")
    draw, whole, tenth = random.Random(1), scratch / "lines", scratch / "tenth"
    with whole.open("w") as file:
        file.writelines(f"user{draw.randrange(count)}@example.org\n" for _ in range(count))
    tenth.write_bytes(whole.read_bytes()[:whole.stat().st_size // 10])
    jobs: dict[str, Command] = {
        "sort": ["sh", "-c", 'LC_ALL=C sort -u "$1" | wc -l', "sh"],
        "distinct": [dtab, "distinct", "--keys=lines", "--seed=1"]}
    samples, counts = defaultdict(list), {}
    for _ in range(min(rounds, MOST_ROUNDS)):
        for name, command in jobs.items():
            counts[name], ns, kib = _run([*command, whole], scratch / "peak")
            samples[f"time/all/{name}"].append(ns / count)
            samples[f"kib/all/{name}"].append(kib)
    if abs(counts["distinct"] / counts["sort"] - 1) > 0.1:
        raise Error(f"dtab distinct counts {counts['distinct']} of {counts['sort']} lines")
    for name, command in jobs.items():
        samples[f"kib/tenth/{name}"].append(_run([*command, tenth], scratch / "peak")[2])
    return rows_of("lines", samples)
