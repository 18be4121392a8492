# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Have Coq check the proof of compact32."""

import shutil
import tempfile
from pathlib import Path

from . import stock
from .host import CACHE, CPUS, ROOT, Command, Error, cached, digest, run, source_files
from .tap import Tally

SOURCES = ROOT / "proofs"
PACKAGES = ("coq", "libcoq-mathcomp-ssreflect", "libcoq-mathcomp-algebra", "libcoq-mathcomp-zify")
# What the proof and its tests depend on.
INPUTS = ("proofs/", "tests/proofs/", "tests/harness/proofs.py", "dtab_core.", "core/", "include/",
          "kunit/compact_rule.h", "tools/lib/")


def check(copy: Path, within: Command = ()) -> None:
    """Compile a copy of the proof, and raise unless it is whole.

    Coq accepts an admitted lemma, so its answer to Audit.v decides.
    """
    def step(*command: str) -> str:
        return run([*within, *command], cwd=copy)

    step("coq_makefile", "-f", "_CoqProject", "-o", "Makefile")
    step("make", "-s", "--keep-going", f"-j{CPUS}")
    answer = step("coqc", "-Q", ".", "Dtab", "-w", "none", "Audit.v").strip()
    if answer != "Closed under the global context":
        raise Error(f"the theorem rests on something unproved:\n{answer}")


def check_on(suite: str) -> Tally:
    """Use the Coq of another Debian suite."""
    entry = cached(f"coq-{suite}", lambda into: stock.toolchain(into / "root", suite, [*PACKAGES]))
    with tempfile.TemporaryDirectory(prefix="dtab-") as scratch:
        copy = Path(shutil.copytree(SOURCES, f"{scratch}/proofs"))
        check(copy, stock.inside(entry / "root", copy))
    return Tally(passed=1)


def stamp() -> Path:
    """Name the file that says that these very inputs have passed."""
    inputs = [name for name in source_files() if str(name).startswith(INPUTS)
              and name.suffix in ("", ".v", ".ml", ".c", ".h", ".py")]
    return CACHE / "proofs" / digest(*map(str, inputs),
                                     *((ROOT / name).read_bytes() for name in inputs))
