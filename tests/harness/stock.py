# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Debian's own kernels, with the compilers of those from another release."""

import lzma
import platform
import re
import shutil
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from . import packages
from .host import CPUS, Error, Unavailable, cached, run, say


@dataclass(frozen=True)
class Choice:
    series: str  # empty for the newest
    flavour: str = "cloud"
    suite: str = ""  # empty for this machine's sources


def _series_6_1() -> Choice:
    try:
        release = platform.freedesktop_os_release()
    except OSError:
        release = {}
    later = release.get("ID") == "debian" and release.get("VERSION_CODENAME") != "bookworm"
    return Choice("6.1", suite="bookworm" if later else "")


PINNED = {"6.1": _series_6_1(), "6.12": Choice("6.12"), "rt": Choice("6.12", "rt")}
NEWEST = {suite: Choice("", suite=suite)
          for suite in ("trixie", "trixie-backports", "forky", "sid")}
CHOICES = PINNED | NEWEST

# What kbuild runs, besides what the headers depend on.
_TOOLS = ("base-files", "bash", "binutils", "coreutils", "dash", "diffutils", "findutils", "grep",
          "kmod", "libc6-dev", "make", "mawk", "pahole", "perl", "python3", "sed")
# The kernel's own modules that a guest may ask for.  The rest are not kept.
DRIVERS = ("virtio_pci", "virtio_net", "tun", "wireguard")


def needs(name: str) -> list[str]:
    return ["bubblewrap", "debian-archive-keyring", "mmdebstrap"] if CHOICES[name].suite else []


def _newest(choice: Choice) -> tuple[str, str]:
    """Name a release and the package of its image.  Metapackages can lag behind the archive."""
    offered = set(packages.starting_with("linux-", choice.suite))
    series = re.escape(choice.series) or r"\d+\.\d+"
    releases = [found[1] for name in offered if (found := re.fullmatch(
        rf"linux-headers-({series}\.\d.*-{choice.flavour}-amd64)", name))]
    for release in sorted(releases, reverse=True,
                          key=lambda name: list(map(int, re.findall(r"\d+", name)))):
        for image in (f"linux-binary-{release}", f"linux-binary-unsigned-{release}",
                      f"linux-image-{release}", f"linux-image-{release}-unsigned"):
            if image in offered:
                return release, image
    raise Unavailable(f"apt has no Debian {choice.flavour} kernel {choice.series or choice.suite}")


def toolchain(root: Path, suite: str, names: list[str]) -> None:
    say(f"unpacking the compiler of {suite} into {root}")
    shutil.rmtree(root, ignore_errors=True)
    # mmdebstrap does not read how this machine's apt is set to reach its mirror.
    settings = re.findall(r"(?m)^Acquire::(?:Check-|\w+::Proxy).*", run(["apt-config", "dump"]))
    run(["mmdebstrap", "--quiet", "--mode=chrootless", "--variant=extract",
         *(f"--aptopt={setting}" for setting in settings),
         "--skip=check/chrootless", f"--include={','.join([*_TOOLS, *names])}",
         suite.removesuffix("-backports"), root, *packages.sources(suite)])
    # The packages' scripts would have made this link.
    (root / "usr/bin/awk").symlink_to("mawk")


def inside(root: Path, shared: Path) -> tuple[str, ...]:
    """Return the start of a command that runs in a toolchain, and sees one folder of ours."""
    return ("bwrap", "--bind", str(root), "/", "--dev", "/dev", "--tmpfs", "/tmp",
            "--bind", "/proc", "/proc", "--bind", str(shared), str(shared),
            "--clearenv", "--setenv", "PATH", "/usr/bin:/bin", "--setenv", "HOME", "/tmp")


def _depends(module: bytes) -> list[str]:
    found = re.search(rb"\0depends=([\w,-]+)\0", module)
    return found[1].decode().replace("-", "_").split(",") if found else []


def _keep_drivers(unpacked: Path, into: Path) -> None:
    """Copy DRIVERS and what they depend on.  One that is built in has no file."""
    files = {path.name.split(".")[0].replace("-", "_"): path
             for path in unpacked.glob("**/lib/modules/*/kernel/**/*.ko*")}
    wanted = [name for name in DRIVERS if name in files]
    while wanted:
        path = files[name := wanted.pop()]
        module = lzma.decompress(path.read_bytes()) if path.suffix == ".xz" else path.read_bytes()
        (into / f"{name}.ko").write_bytes(module)
        wanted += _depends(module)


def _fetch_drivers(entry: Path, choice: Choice, into: Path) -> None:
    """For a kernel whose image came without its modules, or whose entry has lost them."""
    release = (entry / "build").readlink().name.removeprefix("linux-headers-")
    offered = packages.starting_with("linux-", choice.suite)
    for package in (f"linux-modules-{release}", f"linux-image-{release}",
                    f"linux-image-{release}-unsigned"):
        if package in offered:
            with tempfile.TemporaryDirectory(dir=into) as scratch:
                packages.unpack([package], Path(scratch), suite=choice.suite)
                return _keep_drivers(Path(scratch), into)
    raise Error(f"apt no longer has the modules of {release}; delete {entry} to get a newer kernel")


def drivers(name: str, entry: Path, wanted: Iterable[str]) -> dict[str, bytes]:
    """Return those of DRIVERS that are wanted, each after the modules that it needs."""
    kept = cached(f"{entry.name}/drivers", lambda into: _fetch_drivers(entry, CHOICES[name], into))
    found: dict[str, bytes] = {}

    def add(names: Iterable[str]) -> None:
        for path in (kept / f"{driver}.ko" for driver in names):
            if path.name not in found and path.exists():
                module = path.read_bytes()
                add(_depends(module))
                found[path.name] = module

    add(wanted)
    return found


def _fetch(entry: Path, choice: Choice) -> None:
    release, image = _newest(choice)
    headers = f"linux-headers-{release}"
    depends = packages.dependencies(headers, choice.suite)
    parts = [name for name in depends
             if re.match(r"linux-(headers|kbuild|base)-", name)]
    packages.unpack([image, headers, *parts], entry, suite=choice.suite)
    next(path for path in entry.glob("**/vmlinuz*")
         if path.parent != entry and not path.is_symlink()).replace(entry / "vmlinuz")
    for modules in list(entry.glob("**/lib/modules/*/kernel")):
        cached(f"{entry.name}/drivers", lambda into: _keep_drivers(entry, into))
        shutil.rmtree(modules)
    # The headers include their common half by its installed path.
    makefile = entry / "usr/src" / headers / "Makefile"
    makefile.write_text(makefile.read_text().replace("/usr/src/", f"{entry}/usr/src/"))
    (entry / "build").unlink(missing_ok=True)
    (entry / "build").symlink_to(f"usr/src/{headers}")
    if choice.suite:
        depends += [name for part in parts for name in packages.dependencies(part, choice.suite)]
        toolchain(entry / "root", choice.suite,
                  [name for name in depends if not re.match("linux-(?!compiler)", name)])


def get(name: str) -> tuple[Path, tuple[str, ...]]:
    """Return a kernel's cache entry, and the command that runs its kbuild."""
    choice = CHOICES[name]
    entry = cached(f"stock-{name if choice.series else _newest(choice)[0]}",
                   lambda into: _fetch(into, choice))
    return entry, (*(inside(entry / "root", entry) if choice.suite else ()),
                   "make", "-s", f"-j{CPUS}", "-C", str(entry / "build"))
