# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Debian packages: tools are installed, kernels and data only unpacked."""

import os
import platform
import re
import shutil
import tempfile
from collections.abc import Iterable
from pathlib import Path

from .host import CACHE, Error, Unavailable, execute, foreground, locked, once, run, say

COMPILER = ("gcc", "make", "libc6-dev", "pkg-config", "libsodium-dev",
            "libxxhash-dev", "zlib1g-dev", "libzstd-dev")
# For the C tests, which are built all at once.
TEST_HEADERS = "libsimde-dev"
# For the Python package.
PYTHON = ("ccache", "python3-dev", "python3-setuptools")
KEYRING = "/usr/share/keyrings/debian-archive-keyring.gpg"


def have_apt() -> bool:
    return bool(shutil.which("apt-get") and shutil.which("dpkg-query"))


def _apt_get(*arguments: str) -> bool:
    """Run apt-get as root.  sudo keeps the terminal, to ask for a password."""
    sudo = ["sudo"] if os.geteuid() else []
    if sudo and not shutil.which("sudo"):
        return False
    return foreground([*sudo, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get",
                       "-qq", "-o", "DPkg::Lock::Timeout=600", *arguments])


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
    _apt_get("update")
    if not _apt_get("install", "--no-install-recommends", "--no-remove",
                    *missing):
        raise Error("cannot install packages; as root, run\n  apt-get "
                    "install --no-install-recommends " + " ".join(missing))


def sources(suite: str) -> list[str]:
    """Return sources.list lines for a suite, on the mirror that apt uses here."""
    targets = run(["apt-get", "indextargets", "--no-release-info", "--format",
                   "$(REPO_URI) $(RELEASE)", "Created-By: Packages"])
    system = platform.freedesktop_os_release()
    mirrors = [uri for uri, _, release in (line.partition(" ") for line in targets.splitlines())
               if system["ID"] == "debian" and release in
               (system.get("VERSION_CODENAME"), "oldstable", "stable", "testing",
                "unstable", "sid")]
    if not mirrors:
        raise Unavailable(f"apt has no Debian mirror to fetch {suite} from")
    return [f"deb [signed-by={KEYRING}] {mirrors[0]} {name} main"
            for name in sorted({suite.removesuffix("-backports"), suite})]


@once
def _private_apt(arch: str, suite: str) -> list[str]:
    """Fetch package lists, and return apt's options for using them.

    Lists of our own need neither root nor "dpkg --add-architecture".  Without
    a suite they are those of this machine's sources.
    """
    if not have_apt():
        raise Unavailable("the test kernels and keys are Debian packages, and "
                          "there is no apt-get here")
    state = CACHE / "-".join(filter(None, ("apt", arch, suite)))
    options = [f"-o{setting}" for setting in (
        f"APT::Architecture={arch}", f"APT::Architectures={arch}",
        f"Dir::State::Lists={state}", f"Dir::Cache={state}/cache",
        "Dir::State::status=/dev/null", "Acquire::Languages=none")]
    with locked(state):
        for directory in "partial", "cache":
            (state / directory).mkdir(exist_ok=True)
        if suite:
            (state / "cache/sources.list").write_text("\n".join(sources(suite)) + "\n")
            options += [f"-oDir::Etc::SourceList={state}/cache/sources.list",
                        "-oDir::Etc::SourceParts=-"]
        # One dead source among several need not matter.
        updated = execute(["apt-get", "-qq", *options, "update"])
        if not any(state.glob("*Packages*")):
            raise Error(f"apt-get update failed:\n{updated.output}")
    return options


def _describe(name: str, arch: str, suite: str) -> dict[str, str]:
    shown = execute(["apt-cache", *_private_apt(arch, suite), "show",
                     "--no-all-versions", name]).output
    fields = dict(re.findall(r"^([\w-]+): (.*)$", shown, re.MULTILINE))
    return fields if fields.get("Package") == name else {}


def starting_with(prefix: str, suite: str = "") -> list[str]:
    return run(["apt-cache", *_private_apt("amd64", suite), "pkgnames", prefix]).split()


def dependencies(name: str, suite: str = "") -> list[str]:
    depends = _describe(name, "amd64", suite).get("Depends", "")
    return [entry.split()[0] for entry in depends.split(",") if entry]


def unpack(names: list[str], into: Path, arch: str = "amd64", suite: str = "") -> None:
    """Download packages and unpack them, running none of their scripts."""
    for name in names:
        if not _describe(name, arch, suite):
            raise Unavailable(f"apt has no package {name} for {arch}")
    say(f"unpacking {' '.join(names)} into {into}")
    with tempfile.TemporaryDirectory(dir=into) as scratch:
        run(["apt-get", "-qq", *_private_apt(arch, suite), "download", *names],
            cwd=Path(scratch))
        for package in Path(scratch).glob("*.deb"):
            run(["dpkg-deb", "-x", package, into])
