# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Earlier releases, which the tests hold this one to."""

import shutil
import sys
from pathlib import Path

from .host import CPUS, ROOT, Unavailable, cached, execute, once, run

COMMITS = {"1.0.0": "63b184d", "1.1.0": "6d331bd", "1.2.0": "db347cc"}


def since(first: str) -> list[str]:
    """List a release and those after it."""
    versions = list(COMMITS)
    return versions[versions.index(first):]


@once
def built(version: str) -> Path:
    """Return a release's source, with its command and library in build/."""
    def fill(entry: Path) -> None:
        commit = COMMITS[version]
        git = "git", "-c", f"safe.directory={ROOT}"
        if not shutil.which("git") or execute([*git, "cat-file", "-e", commit]).status:
            raise Unavailable(f"this checkout's history lacks {commit}")
        run([*git, "archive", f"--output={entry}/tar", commit])
        run(["tar", "-xf", "tar"], cwd=entry)
        (entry / "tar").unlink()
        run(["make", "-s", f"-j{CPUS}", "CFLAGS=-O2 -g", "tools"], cwd=entry)

    return cached(f"release-{version}", fill)


def bpf_examples(version: str) -> list[Path]:
    """Return a release's BPF objects, and the programs that load them."""
    old = built(version)
    folder = old / "examples/bpf"

    def fill(entry: Path) -> None:
        for source in folder.glob("*.bpf.c"):
            run(["clang", "-target", "bpf", "-O2", "-g", f"-I{old}/include", "-c", source,
                 "-idirafter", "/usr/include/x86_64-linux-gnu", "-o", entry / f"{source.stem}.o"])
            name = source.name.removesuffix(".bpf.c")
            parts = folder.glob("reader/*.c") if name == "sampler" else []
            run(["gcc", f"-I{old}/include", folder / f"{name}.c", *parts, old / "build/libdtab.a",
                 "-Wl,--as-needed", "-lbpf", "-lpcap", "-lsodium", "-lm", "-o", entry / name])

    return sorted(cached(f"release-{version}-bpf", fill).glob("[!.]*"))


def python(version: str) -> Path:
    """Return the PYTHONPATH of a release's package, built for this interpreter."""
    old = built(version)

    def fill(entry: Path) -> None:
        run(["env", "CFLAGS=-g0", sys.executable, "setup.py", "--quiet", "build",
             f"--build-base={entry}", f"--build-lib={entry}/lib"], cwd=old)

    return cached(f"release-{version}-{sys.implementation.cache_tag}", fill) / "lib"
