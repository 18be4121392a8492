# SPDX-License-Identifier: GPL-2.0 OR MIT
"""The salted hashes beside the kernel's own, in a program and under UML."""

import shutil
from pathlib import Path

from harness import build, guest, host, kernels, packages
from harness.host import Error, say, tail

from .results import Row, ratio, read_rows

FOLDER = "tools/bench/salt"
# The program's peers are the kernel's own code too.
PEERS = ("include/linux/jhash.h", "include/linux/siphash.h",
         "include/linux/unaligned/packed_struct.h", "lib/siphash.c")
# With a length that is known only at run time, each call is held against this peer.
RIVALS = {"k2": "jhash", "k5": "hsiphash"}


def in_a_program(rounds: int, scratch: Path) -> str:
    packages.require(kernels.needs("source"))
    for name in PEERS:
        (scratch / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(kernels.source() / name, scratch / name)
    host.run(["gcc", "-O2", "-fno-strict-aliasing", "-D_GNU_SOURCE", f"-I{scratch}/include",
              "-Itools/lib/shim", "-Iinclude", "-include", f"{FOLDER}/peers.h",
              f"{FOLDER}/program.c", scratch / PEERS[-1], build.userspace("tools") / "libdtab.a",
              "-lsodium", "-o", scratch / "salt-bench"])
    say("timing the salts in a program")
    return host.run([scratch / "salt-bench", str(rounds)])


def under_uml(rounds: int) -> str:
    job = guest.Guest(module=[FOLDER], timeout=60 + 10 * rounds, script=f"""
        insmod /modules/dtab_salt_bench.ko
        for _ in $(seq {rounds}); do cat /sys/kernel/debug/dtab_salt_bench || exit; done >/tmp/rows
        cat /tmp/rows""")
    packages.require(job.needs("uml"))
    say("timing the salts on the kernel uml")
    outcome = guest.run(job, kernels.get("uml"))
    if outcome.problems:
        raise Error(f"{outcome.problems[0]}\n{tail(outcome.log)}")
    return outcome.output


def _extremes(rows: list[Row]) -> list[Row]:
    """Of the 64 lengths, keep those where each call does best and worst against its rival."""
    by_id = {row["id"]: row for row in rows}
    kept = [row for row in rows if ":fixed" in row["id"]]
    for ours, rival in RIVALS.items():
        pairs = sorted(((row, by_id[name.removesuffix(ours) + rival]) for name, row in by_id.items()
                        if ":any" in name and name.endswith(f"/{ours}")),
                       key=lambda pair: ratio(*pair)["median"])
        kept += [*pairs[0], *pairs[-1]]
    return kept


def measure(rounds: int, scratch: Path) -> list[Row]:
    return [*_extremes(read_rows("salt-kernel", under_uml(rounds))),
            *_extremes(read_rows("salt-program", in_a_program(rounds, scratch)))]
