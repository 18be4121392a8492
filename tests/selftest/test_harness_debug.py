# SPDX-License-Identifier: GPL-2.0 OR MIT
# kernels: debug
"""The debug kernel's checks are on, and the harness hears them."""

from harness import guest, kernels


def test_the_debug_kernel_reports_each_kind_of_fault():
    outcome = guest.run(guest.Guest(script="insmod /modules/faulty.ko", no_load=True,
                                    module=["tests/selftest/faulty"]), kernels.get("debug"))
    for report in ("KASAN: vmalloc-out-of-bounds", "UBSAN: shift-out-of-bounds",
                   "circular locking dependency", "sleeping function called",
                   "unreferenced object"):
        assert report in "\n".join(outcome.problems)
