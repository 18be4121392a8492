# SPDX-License-Identifier: GPL-2.0 OR MIT
# kernels: debug
# packages: binutils
"""Each option off alone, and all off.  Only the debug kernel has KUnit, BTF and vectors at once."""

import errno
import re
from dataclasses import replace

import pytest

from harness import build, guest, kernels
from harness.host import ROOT, execute, run

# A symbol that comes with each option.
SIGNS = {"ALL_SCHEMES": "dtab_poly_family", "SIMD": "kernel_fpu_end",
         "SKETCH": "dtab_distinct_create", "DEV": "misc_register", "BPF": "bpf_dtab_hash"}


def debug(*options):
    return replace(kernels.get("debug"), dtab_options=options)


def test_no_option_is_overlooked():
    assert re.findall(r"(?m)^config DTAB_(\w+)", (ROOT / "Kconfig").read_text()) == [
        *SIGNS, "KUNIT_TEST"]


@pytest.mark.parametrize("setting, gone", [
    *((f"CONFIG_DTAB_{name}=n", {name, "BPF"} if name == "DEV" else {name}) for name in SIGNS),
    ("DTAB_MINIMAL=1", set(SIGNS))], ids=[*SIGNS, "all"])
def test_it_builds_with_no_warning(tmp_path, setting, gone):
    """The harness builds with W=1 -Werror, and fails on a word from modpost or objtool."""
    modules, printed = build.kbuild(debug(setting), kunit=True)
    assert set(modules) == {"dtab.ko", "dtab_kunit.ko"} and "warning" not in printed.lower()
    (tmp_path / "dtab.ko").write_bytes(modules["dtab.ko"])
    symbols = run(["nm", tmp_path / "dtab.ko"]).split()
    assert {name for name, sign in SIGNS.items() if sign not in symbols} == gone


@pytest.mark.parametrize("settings, message", [
    ("DTAB_MINIMAL=yes", "DTAB_MINIMAL must be 0 or 1"),
    ("CONFIG_DTAB_SKETCH=m", "CONFIG_DTAB_SKETCH must be y or n"),
    ("CONFIG_DTAB_DEV=1", "CONFIG_DTAB_DEV must be y or n"),
    ("DTAB_MINIMAL=1 CONFIG_DTAB_BPF=y", "CONFIG_DTAB_BPF=y needs CONFIG_DTAB_DEV=y")])
def test_a_bad_setting_is_refused(tmp_path, settings, message):
    (tmp_path / "Kbuild").write_text((ROOT / "Kbuild").read_text())
    made = execute([*debug().make, f"M={tmp_path}", *settings.split(), "modules"])
    assert made.status and message in made.output


def test_without_bpf_the_device_hashes_but_has_no_slots():
    job = guest.Guest(dtab=True, program=["tests/tree/slots_off.c"], script="""
        slots_off; cat /sys/class/misc/dtab/bpf
        echo 65536 | dtab hash --device --seed 42 2>&1 | cat""")
    outcome = guest.run(job, debug("CONFIG_DTAB_BPF=n"))
    assert outcome.problems == []
    assert outcome.output.split() == [str(errno.EOPNOTSUPP)] * 3 + ["unsupported", "dcb27799"]
