# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Earlier releases, which the tests hold this one to."""

import shutil
from pathlib import Path

from .host import CPUS, ROOT, Unavailable, cached, execute, once, run

COMMITS = {"1.0.0": "63b184d", "1.1.0": "6d331bd"}


@once
def built(version: str) -> Path:
    """Return a release's source, with its command and library in build/."""
    def fill(entry: Path) -> None:
        commit = COMMITS[version]
        if not shutil.which("git") or execute(
                ["git", "-c", f"safe.directory={ROOT}", "archive", f"--output={entry}/tar",
                 commit]).status:
            raise Unavailable(f"this checkout's history lacks {commit}")
        run(["tar", "-xf", "tar"], cwd=entry)
        (entry / "tar").unlink()
        run(["make", "-s", f"-j{CPUS}", "CFLAGS=-O2 -g", "tools"], cwd=entry)

    return cached(f"release-{version}", fill)
