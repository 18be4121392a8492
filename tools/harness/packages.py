# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Debian packages: tools are installed, kernels and data only unpacked."""

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterable
from pathlib import Path

from .host import CACHE, Error, Unavailable, execute, once, run, say

COMPILER = ("gcc", "make", "libc6-dev", "pkg-config", "libsodium-dev",
            "libxxhash-dev")
KBUILD = ("gcc", "make", "libc6-dev", "bc", "bison", "flex", "libelf-dev",
          "libssl-dev", "pahole", "perl", "xz-utils", "kmod")


def have_apt() -> bool:
    return bool(shutil.which("apt-get") and shutil.which("dpkg-query"))


def _apt_get(*arguments: str) -> bool:
    """Run apt-get as root.  sudo keeps the terminal, to ask for a password."""
    sudo = ["sudo"] if os.geteuid() else []
    if sudo and not shutil.which("sudo"):
        return False
    return not subprocess.call(
        [*sudo, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq",
         "-o", "DPkg::Lock::Timeout=600", *arguments],
        stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)


@once
def _update() -> bool:
    return _apt_get("update")


def _missing(names: Iterable[str]) -> list[str]:
    listing = run(["dpkg-query", "-W", "-f", "${Package} ${Status}\n"])
    present = {line.split()[0] for line in listing.splitlines()
               if line.endswith(" ok installed")}
    return sorted(set(names) - present)


def require(names: Iterable[str]) -> None:
    """Install what is missing and say so, or else list it."""
    if not have_apt():
        say("this is not Debian, so nothing is installed for you; you need "
            "the equivalents of: " + " ".join(sorted(set(names))))
        return
    if not (missing := _missing(names)):
        return
    say("installing " + " ".join(missing))
    _update()
    if not _apt_get("install", "--no-install-recommends", "--no-remove",
                    *missing):
        raise Error("cannot install packages; as root, run\n  apt-get "
                    "install --no-install-recommends " + " ".join(missing))


def describe(name: str) -> dict[str, str]:
    """Return the fields of the version that apt would fetch, if it has one."""
    if not have_apt():
        raise Unavailable(f"{name} comes from Debian, and there is no apt-get")
    if not os.geteuid():
        _update()  # Old lists name files that the archive has dropped.
    shown = execute(["apt-cache", "show", "--no-all-versions", name]).output
    fields = dict(re.findall(r"^([\w-]+): (.*)$", shown, re.MULTILINE))
    return fields if fields.get("Package") == name else {}


def dependencies(name: str) -> list[str]:
    return [entry.split()[0]
            for entry in describe(name).get("Depends", "").split(",") if entry]


def unpack(names: Iterable[str], into: Path, arch: str = "") -> None:
    """Download packages and unpack them, running none of their scripts."""
    names = list(names)
    for name in names:
        if not describe(name):
            raise Unavailable(f"apt has no package {name}")
    say(f"downloading {' '.join(names)} into {CACHE}")
    with tempfile.TemporaryDirectory(dir=into) as scratch:
        run(["apt-get", "-qq", "download", *names], cwd=Path(scratch))
        for package in Path(scratch).glob("*.deb"):
            run(["dpkg-deb", "-x", package, into])
