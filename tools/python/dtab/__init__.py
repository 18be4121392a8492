# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Provably k-independent hashing, with the same values as the dtab command and module.

The hashes of any k distinct keys are independent and uniform, as long as the keys are chosen
without sight of the seed or the hashes.  The functions are not cryptographic.

    f = dtab.Function(seed=42)
    f.hash(keys); f.bucket(keys, 64); f.sampled(keys, "1%"); f.split(keys, [80, 10, 10])
    dtab.Distinct(f); dtab.Counts(f)
    keys = dtab.fields((tenants, "uuid"), (users, "u64"))
"""

from ._core import DTAB_VERSION
from ._fields import fields
from ._function import Function
from ._sketches import Counts, Distinct, Interval, Intervals

__all__ = ["Counts", "Distinct", "Function", "Interval", "Intervals", "fields"]
__version__ = DTAB_VERSION

# Pickles name a class by its module, and must outlast a change of the private ones.
for _name in __all__:
    globals()[_name].__module__ = __name__
