# SPDX-License-Identifier: GPL-2.0 OR MIT
# kernels: source
# packages: bc bison flex libelf-dev qemu-system-x86
"""A tinyconfig kernel with the least of dtab built in boots and hashes."""

import re

import pytest

from harness import kernels, machine
from harness.host import CPUS, ROOT, run

CALLER = "tests/builtin/caller"


@pytest.fixture(scope="module")
def kernel(prepared):
    tree, objects = prepared("tiny")
    make = ("make", "-s", f"-j{CPUS}", "-C", str(tree), f"O={objects}", "ARCH=i386")
    (tree / "caller").mkdir(exist_ok=True)
    for path in (ROOT / CALLER).iterdir():
        copy = tree / "caller" / path.name
        if not copy.exists() or copy.read_bytes() != path.read_bytes():
            copy.write_bytes(path.read_bytes())

    run([*make, "tinyconfig"])
    # The second pass turns off what the first made visible.
    with (objects / ".config").open("a") as config:
        config.write((ROOT / "tests/harness/configs/tiny.config").read_text())
    (objects / ".config").replace(objects / "wanted.config")
    run([*make, f"KCONFIG_ALLCONFIG={objects / 'wanted.config'}", "allnoconfig"])
    config = (objects / ".config").read_text()
    assert re.findall(r"(?m)^CONFIG_(DTAB\w*|MODULES|SYSFS|SMP)=", config) == ["DTAB"]

    assert "warning" not in run([*make, "ARCH_DRIVERS=caller/", "bzImage"]).lower()
    return kernels.Kernel("tiny", "i386", objects, objects / "arch/x86/boot/bzImage", make)


def boot(kernel, line):
    """With no program to run, it ends in a panic.  Return the log before that."""
    finished, log = machine.boot(kernel, machine.Machine("", 1, 32, f"ignore_loglevel {line}", 120),
                                 bytes(4), False)
    before, panic, _ = log.partition("Kernel panic - not syncing: No working init")
    assert panic and not finished.timed_out, log
    return before


def hashes(log):
    return [int(re.search(rf"caller: subsys {name} (\w+)", log)[1], 16)
            for name in ("hash", "hash64", "bytes")]


def test_it_gives_the_seeded_values(kernel, seeded):
    assert hashes(boot(kernel, "dtab.seed=42")) == seeded


def test_each_boot_draws_new_functions(kernel):
    first, second = hashes(boot(kernel, "")), hashes(boot(kernel, ""))
    assert all(one != other for one, other in zip(first, second))


def test_it_boots_though_asked_for_a_scheme_that_it_lacks(kernel):
    log = boot(kernel, "dtab.scheme32=double32")
    assert "without CONFIG_DTAB_ALL_SCHEMES" in log and "schemes compact32 and word" in log
