# SPDX-License-Identifier: GPL-2.0 OR MIT
"""The host's side of "make demo"; tests/demo has the guest's."""

import json
import random
import shlex
import tempfile
from ipaddress import IPv4Address
from pathlib import Path

from . import fleet, frames, guest, kernels, machine, packages
from .host import ROOT, Error, Unavailable, cached, say, tail

FLOWS, RATE = 2000, "5%"
SOURCES, PACKETS = 12_000, 16_000


def _address_ranges() -> Path:
    """Installing the package would bring in Tor itself."""
    entry = cached("tor-geoipdb",
                   lambda into: packages.unpack(["tor-geoipdb"], into))
    return entry / "usr/share/tor/geoip"


def _kernel() -> kernels.Kernel:
    try:
        return kernels.get("6.12")
    except Unavailable:
        return kernels.get("6.1")


def _agreement(kernel: kernels.Kernel) -> bool:
    print(f"\n== One function file, one decision: {RATE} of {FLOWS} IPv4 and IPv6 flows",
          flush=True)
    if kernel.name == "6.1":
        say("skipped, as Debian's 6.1 gives a module no kfuncs")
        return True
    flows = frames.random_flows(FLOWS, 1)
    with tempfile.TemporaryDirectory(prefix="dtab-") as scratch:
        function = Path(scratch, "flows.dtab")
        print(f"$ dtab new {function.name} {' '.join(fleet.FUNCTION)}",
              fleet.new_function(function, *fleet.FUNCTION), sep="\n  ", flush=True)
        samples = fleet.in_two_guests([kernel.name] * 2, function, RATE, flows)
        chosen = fleet.in_shell(function, RATE, flows)
    for title, sample in zip(("One guest sees the requests, through a packet socket",
                              "Another sees the replies, through XDP and behind VLAN tags"),
                             samples):
        print(title, *sample.messages[1:], sep="\n  ")
    print(f"$ dtab sample --rate {RATE} --function {function.name} "
          f"--flow {frames.HEADER} flows.csv", *sorted(map(str, chosen))[:3], "...", sep="\n  ")
    agreed = samples[0].flows == {flow.reply() for flow in samples[1].flows} == chosen
    print(f"Both guests and the shell picked the same {len(chosen)} flows." if agreed else
          f"They disagree: {', '.join(str(len(sample.flows)) for sample in samples)} "
          f"and {len(chosen)} flows.")
    return agreed


def _passed(outcome: guest.Outcome) -> bool:
    if any("exited with status" not in text for text in outcome.problems):
        print(tail(outcome.log))
    for problem in outcome.problems[:5]:
        say(problem)
    return not outcome.problems


def _sketches(kernel: kernels.Kernel) -> bool:
    print(f"\n== One seed, one sketch: a module, XDP and the shell count {SOURCES} sources",
          flush=True)
    if kernel.name == "6.1":
        say("skipped, as Debian's 6.1 gives a module no kfuncs")
        return True
    job = guest.Guest(dtab=True, cpus=2, module=["examples/module"], lib=["dtab", "bpf"],
                      program=["examples/bpf/sources.c", "tests/demo/send_from.c"],
                      bpf=["examples/bpf/sources.bpf.c"])
    job.set_job(ROOT / "tests/demo/sketches.sh", [])
    # Consecutive addresses, as from a scan, are the kind of keys that weak hashes miscount.
    sources = [IPv4Address("198.18.0.0") + i for i in range(SOURCES)]
    packets = sources + random.choices(sources, k=PACKETS - SOURCES)
    with tempfile.TemporaryDirectory(prefix="dtab-") as scratch:
        for cpu in 0, 1:
            path = Path(scratch, f"cpu{cpu}")
            path.write_text("".join(f"{source}\n" for source in packets[cpu::2]))
            job.file.append(str(path))
        outcome = guest.run(job, kernel, echo=True)
    if not _passed(outcome):
        return False
    merged = json.loads(outcome.output[outcome.output.rindex("\n  {"):])
    # A miss is no failure: the seed is fresh, and the interval promises only that they are rare.
    where = "inside" if merged["low"] <= SOURCES <= merged["high"] else "outside"
    print("The module, the BPF program and the shell made the same sketch, byte for byte.\n"
          f"The true count, {SOURCES}, is {where} its interval of {merged['low']} to "
          f"{merged['high']}, which misses for at most {merged['risk']:.0%} of seeds.")
    return True


def run(keys: Path | None, hash_options: str) -> bool:
    options = shlex.split(hash_options)
    if keys and not (keys := keys.expanduser().absolute()).is_file():
        raise Error(f"KEYS names no file: {str(keys)!r}")
    job = guest.Guest(dtab=True, no_load=True, module=["examples/flows"],
                      program=["tests/demo/bucket_chart.c"], lib=["m"])
    packages.require([*job.needs("6.12"), *fleet.job().needs("6.12")])
    if keys:
        title = "Your keys"
    else:
        keys, options = _address_ranges(), ["--field", "1", *options]
        title = "Real keys: the first address of each IPv4 range in Tor's GeoIP table"
    # The guest holds the file twice as it boots, and then its hashes.
    job.memory += 4 * keys.stat().st_size >> 20
    job.file.append(f"{keys}:/data/{keys.name}")
    job.set_job(ROOT / "tests/demo/demo.sh", [title, keys.name, *options])

    kernel = _kernel()
    say(f"building for Debian's Linux {kernel.name}, and booting it in QEMU "
        f"({machine.accelerator(kernel).upper()})")
    return _passed(guest.run(job, kernel, echo=True)) and _agreement(kernel) and _sketches(kernel)
