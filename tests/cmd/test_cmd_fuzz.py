# SPDX-License-Identifier: GPL-2.0 OR MIT
"""A short seeded run of each libFuzzer target."""
# packages: clang libclang-rt-dev

import os
import re

import pytest
from command import BUILD, ROOT, run


@pytest.mark.parametrize("name, runs, edges", [
    ("keys", 2000, 300), ("params", 600, 300), ("file", 5000, 200), ("sketch", 20000, 200)])
def test_fuzz(tmp_path, name, runs, edges):
    # make cannot cope with blanks, which the checkout's own path may have.
    done = run("-s", "fuzz", f"BUILD={os.path.relpath(BUILD, ROOT)}", f"FUZZERS={name}",
               f"FUZZ_FLAGS=-seed=1 -runs={runs}", f"FUZZ_CORPUS={tmp_path}",
               program="make", cwd=ROOT)
    log = done.stderr.decode(errors="replace")
    assert done.returncode == 0, log[-4000:]
    # The target got well past its first checks.
    assert int(re.search(rf"#{runs}\s+DONE\s+cov: (\d+)", log)[1]) > edges
