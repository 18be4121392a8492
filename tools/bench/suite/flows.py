# SPDX-License-Identifier: GPL-2.0 OR MIT
"""dtab sample and dtab shard on a table of flows, beside mawk."""

import gzip
import random
import shlex
import shutil
import subprocess
import time
from collections import defaultdict
from pathlib import Path

from harness import frames
from harness.host import Command, Error, say

from .results import Row, rows_of

ROWS = 1_000_000
SHARDS = 64
HEADER = frames.HEADER + "\n"


def _flows(count: int) -> str:
    draw = random.Random(1)
    return "".join("{}.{}.{}.{},{}.{}.{}.{},".format(*draw.randbytes(8))
                   + f"{draw.randrange(1024, 65536)},{draw.choice((53, 80, 443))},"
                   f"{draw.choice((6, 17))}\n" for _ in range(count))


def _jobs(dtab: Path) -> dict[str, Command]:
    function = "--scheme=word", "-k8", "--seed=1"
    sample: Command = [dtab, "sample", "--rate=1%", *function]
    shard: Command = [dtab, "shard", f"--buckets={SHARDS}", "--output=.", *function]
    flow = f"--flow={frames.HEADER}"
    piped: Command = ["sh", "-c", 'zcat "$1" | ' + shlex.join(map(str, [*sample, flow])), "sh"]
    return {"sample/mawk": ["mawk", "-F,", "$3 % 100 == 0"],
            "sample/one-column": [*sample, "--field=sport"],
            "sample/five-columns": [*sample, f"--field={frames.FIELDS}"],
            "sample/flow": [*sample, flow],
            "sample/flow-gzip": [*sample, flow],
            "sample/flow-zcat": piped,
            "shard/mawk": ["mawk", "-F,", f'{{ print > ("part" $3 % {SHARDS}) }}'],
            "shard/one-column": [*shard, "--field=sport"],
            "shard/five-columns": [*shard, f"--field={frames.FIELDS}"],
            "shard/flow": [*shard, flow],
            "shard/flow-gzip": [*shard, flow]}


def _run(name: str, command: Command, table: Path, rows: int) -> tuple[int, int]:
    """Return the nanoseconds and the peak KiB, if the right number of rows came out."""
    work, peak = table.with_name("work"), table.with_name("peak")
    if name.endswith(("gzip", "zcat")):
        table = table.with_suffix(".gz")
    work.mkdir()
    with (work / "output").open("wb") as output:
        start = time.perf_counter_ns()
        subprocess.run(["/usr/bin/time", "-f%M", "-o", peak, *command, table], cwd=work,
                       stdout=output, check=True)
        ns = time.perf_counter_ns() - start
    written = sum(path.read_bytes().replace(HEADER.encode(), b"").count(b"\n")
                  for path in work.iterdir())
    shutil.rmtree(work)
    if not (written == rows if "shard" in name else rows / 200 < written < rows / 50):
        raise Error(f"{name} wrote {written} of {rows} rows")
    return ns, int(peak.read_text())


def measure(dtab: Path, rounds: int, scratch: Path, count: int = ROWS) -> list[Row]:
    say("timing sample and shard")
    table, flows = (scratch / "flows.csv").absolute(), _flows(count)
    jobs = _jobs(dtab.absolute())
    samples = defaultdict(list)
    packed_header, packed = (gzip.compress(text.encode(), 6) for text in (HEADER, flows))
    table.write_text(HEADER + flows)
    table.with_suffix(".gz").write_bytes(packed_header + packed)
    for _ in range(rounds):
        for name, command in jobs.items():
            ns, kib = _run(name, command, table, count)
            samples[f"time/{name}"].append(ns / count)
            samples[f"kib/{name}"].append(kib)
    table.write_text(HEADER + flows * 10)
    table.with_suffix(".gz").write_bytes(packed_header + packed * 10)
    for name, command in jobs.items():
        samples[f"kib10/{name}"].append(_run(name, command, table, 10 * count)[1])
    return rows_of("tables", samples)
