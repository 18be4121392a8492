# SPDX-License-Identifier: GPL-2.0 OR MIT
# kernels: source
# packages: bc bison flex
"""The kernel's own kunit.py builds the result of "make kernel-tree" with O=, and runs it."""

import re
import sys

from harness.host import CPUS, ROOT, execute


def test_kunit_py_passes(prepared):
    tree, objects = prepared("kunit")
    ran = execute([sys.executable, "-B", "tools/testing/kunit/kunit.py", "run", f"--jobs={CPUS}",
                   "--kunitconfig=lib/dtab/kunit", f"--build_dir={objects}"], cwd=tree)
    assert not ran.complaint, ran.output
    assert not re.search(r"(lib|include)/dtab/\S*: warning|WARNING: modpost", ran.output)
    log = (objects / "test.log").read_text()
    suites = sum(path.read_text().count("\nkunit_test_suite(") for path in ROOT.glob("kunit/*.c"))
    assert len(re.findall(r"(?m)^ok \d+ dtab\w*$", log)) == suites > 0
    # In a tree too, the options are on unless they are turned off.
    assert not re.search("lacks CONFIG_DTAB_(ALL_SCHEMES|SKETCH|DEV)", log)
