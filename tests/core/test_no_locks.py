# SPDX-License-Identifier: GPL-2.0 OR MIT
# kernels: armv5
"""Hashing takes no lock, even where 64-bit atomics are made of one."""

import re

from harness import build, kernels
from harness.host import run

READY = ("dtab_hash", "dtab_hash64", "dtab_hash_bytes", "dtab_hash_batch", "dtab_hash64_batch",
         "dtab_rhashfn", "dtab_eval32", "dtab_eval", "dtab_eval_bytes", "dtab_eval_array",
         "dtab_hash_bytes_batch", "dtab_eval_bytes_array", "__dtab_salted_k2",
         *(f"dtab_{sketch}_{call}" for sketch in ("distinct", "counts")
           for call in ("add", "add_batch", "add_bytes", "add_bytes_batch", "add_hashes",
                        "estimate", "merge", "clear")))


def reached(listing, roots):
    """Every function that the roots call or jump to, directly or not."""
    bodies = dict(re.findall(r"^\w+ <([\w.]+)>:\n((?:.+\n)+)", listing, re.MULTILINE))
    assert set(roots) <= set(bodies)
    seen, todo = set(), list(roots)
    while todo:
        seen.add(name := todo.pop())
        todo += set(re.findall(r"\tbl?\w*\t\w+ <([\w.]+)>", bodies.get(name, ""))) - seen
    return seen


def test_no_lock_is_reached_on_armv5():
    kernel = kernels.get("armv5")
    assert "CONFIG_GENERIC_ATOMIC64=y" in (kernel.entry / ".config").read_text()
    listing = run(["arm-linux-gnueabi-objdump", "-d", build.module_object(kernel)])
    locking = re.compile("atomic64|(?<!b)lock|mutex")
    # What the tables of operations point to.
    pointed_to = re.findall(r"^\w+ <(\w+_(?:one|many))>:", listing, re.MULTILINE)
    assert {"dtab_grid_one", "dtab_word_many"} < set(pointed_to)
    assert not list(filter(locking.search, reached(listing, [*READY, *pointed_to])))
    assert list(filter(locking.search, reached(listing, ["dtab_ioctl_unpublish"])))
