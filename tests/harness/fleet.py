# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Guests that run the sampler with one function file, and the command on the same flows."""

import tempfile
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from . import build, frames, guest, kernels
from .frames import Flow
from .host import ROOT, Error, run, tail

FUNCTION = ("--scheme", "word", "-k", "10")


@dataclass(frozen=True)
class Sample:
    """What a guest's sampler said, and its row for each packet."""
    messages: list[str]
    rows: list[str]

    @property
    def flows(self) -> set[Flow]:
        return set(map(frames.read_flow, self.rows))


def job() -> guest.Guest:
    reader = sorted(str(path.relative_to(ROOT)) for path in ROOT.glob("examples/bpf/reader/*.c"))
    return guest.Guest(dtab=True, lib=["bpf", "pcap"], bpf=["examples/bpf/sampler.bpf.c"],
                       program=[",".join(["examples/bpf/sampler.c", *reader]),
                                "tests/demo/replay.c"])


def new_function(path: Path, *options: str) -> str:
    """Write a function file, and return what the command said of it."""
    return run([build.command(None), "new", path.name, *options], cwd=path.parent).strip()


def in_guest(kernel: str, function: Path, rate: str, traffic: Iterable[bytes],
             options: Sequence[str] = ()) -> Sample:
    host = job()
    host.set_job(ROOT / "tests/demo/host.sh", [rate, *options])
    with tempfile.TemporaryDirectory(prefix="dtab-") as scratch:
        Path(scratch, "frames").write_bytes(frames.pack(traffic))
        host.file += [f"{scratch}/frames", f"{function}:/data/flows.dtab"]
        outcome = guest.run(host, kernels.get(kernel))
    if outcome.problems:
        raise Error("\n".join([outcome.problems[0], tail(outcome.output), tail(outcome.log)]))
    lines = outcome.output.splitlines()
    return Sample([line[2:] for line in lines if line.startswith("#")],
                  [line for line in lines if not line.startswith("#")][1:])


def in_two_guests(names: Sequence[str], function: Path, rate: str,
                  flows: list[Flow]) -> list[Sample]:
    """The second takes XDP, and sees only replies: the last first, under one or two VLAN tags."""
    requests = list(map(frames.frame, flows))
    replies = [frames.frame(flow.reply(), (0x88a8, 0x8100) if i % 3 else (0x8100,))
               for i, flow in enumerate(reversed(flows))]
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(
            lambda name, traffic, options: in_guest(name, function, rate, traffic, options),
            names, (requests, replies), ([], ["--xdp"])))


def in_shell(function: Path, rate: str, flows: list[Flow], *options: str) -> set[Flow]:
    with tempfile.TemporaryDirectory(prefix="dtab-") as scratch:
        Path(scratch, "flows.csv").write_text("\n".join([frames.HEADER, *map(str, flows), ""]))
        rows = run([build.command(None), "sample", "--rate", rate, "--function", function,
                    "--flow", frames.HEADER, *options, "flows.csv"], cwd=Path(scratch))
    return set(map(frames.read_flow, rows.splitlines()[1:]))
