# SPDX-License-Identifier: GPL-2.0 OR MIT
"""A second Python, from conda-forge, with the libraries that Debian lacks or has too old."""

import os
import shutil
from pathlib import Path

from .host import CACHE, Error, Unavailable, cached, digest, once, run, say

PACKAGES = ("python=3.12", "numpy=2", "pandas>=2.2", "pyarrow>=18", "polars>=1.3",
            "dask-core>=2025", "distributed>=2025", "pytest", "mypy", "pip", "setuptools", "wheel")


def _create(entry: Path) -> None:
    if not shutil.which("micromamba"):
        # .ci/run sets this, so that it cannot pass without these tests.
        kind = Error if os.environ.get("DTAB_NEED_CONDA") == "1" else Unavailable
        raise kind("pyarrow, polars, NumPy 2 and Dask need micromamba, which is not installed")
    say(f"installing {' '.join(PACKAGES)} into {entry}")
    shutil.rmtree(entry / "env", ignore_errors=True)
    run(["micromamba", "create", "--yes", "--quiet", "--root-prefix", CACHE / "micromamba",
         "--prefix", entry / "env", "--override-channels", "--channel", "conda-forge", *PACKAGES])
    # The tests would only skip a library that is broken.
    run([entry / "env/bin/python", "-I", "-c",
         "import dask.dataframe, distributed, polars, pyarrow"])


@once
def python() -> Path:
    """Return its interpreter.  Only the first run needs micromamba and the network."""
    return cached(f"conda-{digest(*PACKAGES)}", _create) / "env/bin/python"
