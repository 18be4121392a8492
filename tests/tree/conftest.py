# SPDX-License-Identifier: GPL-2.0 OR MIT
"""A kernel's source with dtab in it, and the values that it must give."""

import os
import shutil
import subprocess
from contextlib import ExitStack

import pytest

from harness import kernels
from harness.host import cached, locked, run


@pytest.fixture(scope="module")
def prepared():
    """Gives a tree by name, and a place for its objects.  Both are cached, so little is rebuilt.

    The tree's files are hard links to the shared source, so never write into one.
    """
    def link(entry):
        shutil.rmtree(entry / "tree", ignore_errors=True)
        run(["cp", "-al", kernels.source(), entry / "tree"])

    def prepare(name):
        # The stamp tells a source that was fetched anew.
        stamp = (kernels.source().parent / ".done").stat().st_mtime_ns
        entry = cached(f"tree-{name}-{stamp:x}", link)
        locks.enter_context(locked(entry))
        run(["make", "kernel-tree", f"TREE={entry / 'tree'}"])
        return entry / "tree", entry / "objects"

    with ExitStack() as locks:
        yield prepare


@pytest.fixture(scope="session")
def seeded():
    """What dtab_hash(7), dtab_hash64(7) and dtab_hash_bytes("dtab", 4) give with the seed 42."""
    return [int(subprocess.check_output([os.environ["DTAB"], "hash", "--seed", "42", "--scheme",
                                         *options.split()], input=key, text=True), 16)
            for key, options in (("7", "compact32"), ("7", "word"), ("dtab", "word --keys lines"))]
