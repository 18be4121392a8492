# SPDX-License-Identifier: GPL-2.0 OR MIT
# packages: ccache python3-dev python3-setuptools
"""The recipe for Dask runs as printed, on two worker processes, and agrees with the command."""

import os
import random
import subprocess
import sys
import uuid

import pytest

from command import output
from harness import build
from pages import blocks, follow

HEADING = "Samples and counts on Dask"
# Every process of the cluster loads this.  It notes each address, and allows only loopback.
GUARD = """
import os, sys

def guard(event, arguments):
    if event in ("socket.bind", "socket.connect", "socket.sendto") \\
            and isinstance(arguments[1], tuple):
        with open(os.environ["ADDRESSES"], "a") as log:
            print(event, arguments[1][0], os.getpid(), file=log)
        if arguments[1][0] not in ("127.0.0.1", "::1"):
            raise PermissionError(f"{arguments[1]} is not on loopback")

sys.addaudithook(guard)
"""


def rows(directory):
    return sorted(row for path in directory.iterdir() for row in path.read_text().splitlines()[1:])


def test_samples_and_counts_on_dask(tmp_path):
    for name in "pyarrow", "distributed":
        pytest.importorskip(name)
    draw = random.Random(1)
    tenants = [uuid.UUID(int=draw.getrandbits(128)) for _ in range(5)]
    (tmp_path / "events").mkdir()
    # The days overlap in their users, and every other day has its own spelling.
    for day in range(6):
        (tmp_path / f"events/{day}.csv").write_text("tenant,user,page\n" + "".join(
            f"{tenant.hex.upper() if day % 2 else tenant},{draw.randrange(8000):0{day}},/{i}\n"
            for i, tenant in enumerate(draw.choices(tenants, k=10_000))))
    first, last = blocks("docs/recipes.md", HEADING, "console")
    [script] = blocks("docs/recipes.md", HEADING, "python")
    (tmp_path / "visitors.py").write_text(script)
    (tmp_path / "sitecustomize.py").write_text(GUARD)

    follow(first, tmp_path)
    done = subprocess.run(
        [sys.executable, "visitors.py"], cwd=tmp_path, capture_output=True, text=True, timeout=600,
        env=os.environ | {"PYTHONPATH": f"{build.python()}:{tmp_path}",
                          "ADDRESSES": str(tmp_path / "addresses"),
                          "DASK_TEMPORARY_DIRECTORY": str(tmp_path)})
    assert done.returncode == 0 and "RuntimeWarning" not in done.stderr, done.stderr
    used = [line.split() for line in (tmp_path / "addresses").read_text().splitlines()]
    assert {host for _, host, _ in used} <= {"127.0.0.1", "::1"}
    assert len({pid for event, _, pid in used if event == "socket.connect"}) == 3

    # This ends with a comparison of the two sketches.
    count = follow(last, tmp_path).split()[0]
    assert done.stdout == f"{count}\n" and int(count) > 4096
    kept = output("sample", "--function=visitors.dtab", "--rate=1%", "--field=tenant:uuid,user:u64",
                  *sorted(tmp_path.glob("events/*")), cwd=tmp_path).decode().splitlines()[1:]
    assert len(kept) > 200 and rows(tmp_path / "sample") == sorted(kept)
