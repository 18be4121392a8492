# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Guests that run the XDP sampler on one seed, and the command on the same flows."""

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
    return guest.Guest(dtab=True, lib=["bpf"], bpf=["examples/bpf/sampler.bpf.c"],
                       program=["examples/bpf/sampler.c", "tools/demo/replay.c"])


def in_guest(kernel: str, seed: str, rate: str, traffic: Iterable[bytes],
             function: Sequence[str] = FUNCTION, commands: str = "replay <frames") -> Sample:
    host = job()
    host.set_job(ROOT / "tools/demo/host.sh", [rate, commands, *function])
    with tempfile.TemporaryDirectory(prefix="dtab-") as scratch:
        for name, content in ("seed", seed.encode()), ("frames", frames.pack(traffic)):
            Path(scratch, name).write_bytes(content)
            host.file.append(f"{scratch}/{name}")
        outcome = guest.run(host, kernels.get(kernel))
    if outcome.problems:
        raise Error("\n".join([outcome.problems[0], tail(outcome.output), tail(outcome.log)]))
    lines = outcome.output.splitlines()
    return Sample([line[2:] for line in lines if line.startswith("#")],
                  [line for line in lines if not line.startswith("#")][1:])


def in_two_guests(names: Sequence[str], seed: str, rate: str, flows: list[Flow]) -> list[Sample]:
    """The second sees the flows backwards, and under one or two VLAN tags."""
    plain = list(map(frames.frame, flows))
    tagged = [frames.frame(flow, (0x88a8, 0x8100) if i % 3 else (0x8100,))
              for i, flow in enumerate(reversed(flows))]
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(lambda name, traffic: in_guest(name, seed, rate, traffic),
                             names, (plain, tagged)))


def in_shell(seed: str, rate: str, flows: list[Flow],
             function: Sequence[str] = FUNCTION) -> set[Flow]:
    with tempfile.TemporaryDirectory(prefix="dtab-") as scratch:
        Path(scratch, "seed").write_text(seed)
        Path(scratch, "flows.csv").write_text("\n".join([frames.HEADER, *map(str, flows), ""]))
        rows = run([build.userspace("tools") / "dtab", "sample", "--rate", rate, *function,
                    "--seed-file", "seed", "--flow", frames.HEADER, "--one-way", "flows.csv"],
                   cwd=Path(scratch))
    return set(map(frames.read_flow, rows.splitlines()[1:]))
