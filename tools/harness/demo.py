# SPDX-License-Identifier: GPL-2.0 OR MIT
"""The host's side of "make demo"; tools/demo has the guest's."""

import secrets
import shlex
from pathlib import Path

from . import fleet, frames, guest, kernels, machine, packages
from .host import ROOT, Error, Unavailable, cached, say, tail

FLOWS, RATE = 2000, "5%"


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
    print(f"\n== One seed, one decision: {RATE} of {FLOWS} IPv4 and IPv6 flows", flush=True)
    if kernel.name == "6.1":
        say("skipped, as Debian's 6.1 gives a module no kfuncs")
        return True
    seed, flows = secrets.token_hex(32), frames.random_flows(FLOWS, 1)
    samples = fleet.in_two_guests([kernel.name] * 2, seed, RATE, flows)
    for title, sample in zip(("XDP in one guest", "XDP in another, behind VLAN tags"), samples):
        print(title, *sample.messages[1:], sep="\n  ")
    chosen = fleet.in_shell(seed, RATE, flows)
    print(f"$ dtab sample --rate {RATE} {' '.join(fleet.FUNCTION)} --seed-file seed \\\n"
          f"    --flow {frames.HEADER} --one-way flows.csv",
          *sorted(map(str, chosen))[:3], "...", sep="\n  ")
    agreed = all(sample.flows == chosen for sample in samples)
    print(f"Both guests and the shell picked the same {len(chosen)} flows." if agreed else
          f"They disagree: {', '.join(str(len(sample.flows)) for sample in samples)} "
          f"and {len(chosen)} flows.")
    return agreed


def run(keys: Path | None, hash_options: str) -> bool:
    options = shlex.split(hash_options)
    if keys and not (keys := keys.expanduser().absolute()).is_file():
        raise Error(f"KEYS names no file: {str(keys)!r}")
    job = guest.Guest(dtab=True, no_load=True, module=["examples/module"],
                      program=["tools/demo/bucket_chart.c"], lib=["m"])
    packages.require([*job.needs("6.12"), *fleet.job().needs("6.12")])
    if keys:
        title = "Your keys"
    else:
        keys, options = _address_ranges(), ["--field", "1", *options]
        title = "Real keys: the first address of each IPv4 range in Tor's GeoIP table"
    # The guest holds the file twice as it boots, and then its hashes.
    job.memory += 4 * keys.stat().st_size >> 20
    job.file.append(f"{keys}:/data/{keys.name}")
    job.set_job(ROOT / "tools/demo/demo.sh", [title, keys.name, *options])

    kernel = _kernel()
    say(f"building for Debian's Linux {kernel.name}, and booting it in QEMU "
        f"({machine.accelerator(kernel).upper()})")
    outcome = guest.run(job, kernel, echo=True)
    if any("exited with status" not in text for text in outcome.problems):
        print(tail(outcome.log))
    for problem in outcome.problems[:5]:
        say(problem)
    return not outcome.problems and _agreement(kernel)
