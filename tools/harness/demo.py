# SPDX-License-Identifier: GPL-2.0 OR MIT
"""The host's side of "make demo"; tools/demo has the guest's."""

import shlex
from pathlib import Path

from . import guest, kernels, machine, packages
from .host import ROOT, Error, Unavailable, cached, say, tail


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


def run(keys: Path | None, hash_options: str) -> bool:
    options = shlex.split(hash_options)
    if keys and not (keys := keys.expanduser().absolute()).is_file():
        raise Error(f"KEYS names no file: {str(keys)!r}")
    job = guest.Guest(dtab=True, no_load=True, module=["examples/module"],
                      program=["tools/demo/bucket_chart.c"], lib=["m"])
    packages.require(job.needs("6.12"))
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
    return not outcome.problems
