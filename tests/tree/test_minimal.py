# SPDX-License-Identifier: GPL-2.0 OR MIT
# kernels: 6.12 uml
# packages: binutils git
"""The module of "make DTAB_MINIMAL=1".  What it must lack, the default build is seen to have."""

import re
from dataclasses import replace

import pytest

from harness import build, guest, kernels, release, tap
from harness.host import ROOT, execute, run

# All that a driver would use of the memory manager, and what those calls refer to.
ALLOCATORS = (r"_*(kv?[mz]alloc|vmalloc|kv?free|vfree|(alloc|free)_pages_exact|kmemleak)\w*|"
              "is_vmalloc_addr|random_kmalloc_seed")
MEMORY = r"alloc|free(?!z)|page|mem(?!cpy|set|cmp|move|chr)|node|zone|vm_|cgroup|cpuset|numa"


def minimal(name):
    return replace(kernels.get(name), dtab_options=("DTAB_MINIMAL=1",))


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """Gives the minimal module and the default one."""
    scratch = tmp_path_factory.mktemp("modules")
    for name, kernel in ("minimal.ko", minimal("6.12")), ("full.ko", kernels.get("6.12")):
        (scratch / name).write_bytes(build.modules(kernel, (), False)["dtab.ko"])
    return scratch / "minimal.ko", scratch / "full.ko"


def test_it_takes_at_most_64_kib(files):
    assert int(run(["size", files[0]]).splitlines()[1].split()[3]) <= 64 * 1024


def vector_registers(module):
    return set(re.findall(r"%[xyz]?mm\d+|kernel_fpu_\w+", run(["objdump", "-dr", module])))


def per_cpu_data(module):
    return re.findall(r"\S*percpu\S*", run(["objdump", "-ht", module]))


def memory_internals(module):
    return [name for name in run(["nm", "-uj", module]).split()
            if re.search(MEMORY, name) and not re.fullmatch(ALLOCATORS, name)]


@pytest.mark.parametrize("find", [vector_registers, per_cpu_data, memory_internals])
def test_it_has_no(files, find):
    assert not find(files[0])
    assert find(files[1])


@pytest.mark.parametrize("version", release.COMMITS)
def test_the_default_build_keeps_every_released_export(files, version):
    found = execute(["git", "-c", f"safe.directory={ROOT}", "grep", "-h", r"^EXPORT_SYMBOL_GPL(",
                     release.COMMITS[version], "--", "dtab_*.c", "core", "kernel"])
    if found.status == 128:
        pytest.skip(f"this checkout's history lacks {version}")
    released = set(re.findall(r"\((\w+)\)", found.output))
    assert "dtab_hash" in released
    assert not released - set(re.findall(r"__ksymtab_(\w+)", run(["nm", files[1]])))


def test_kunit_passes_and_names_what_it_skips():
    job = guest.Guest(kunit=True, script="insmod /modules/dtab_kunit.ko", memory=4096)
    outcome = guest.run(job, minimal("uml"))
    tally = tap.parse(outcome.log.partition("guest: start\n")[2])
    assert outcome.problems == [] and tally.failed == [] and tally.passed, outcome.log
    assert set(re.findall(r"SKIP dtab lacks CONFIG_DTAB_(\w+)", outcome.log)) == {
        "ALL_SCHEMES", "SIMD", "SKETCH", "DEV"}


def test_it_gives_the_seeded_values(seeded):
    script = "cd /modules && insmod dtab.ko seed=42 && insmod dtab_printer.ko && ! [ -e /dev/dtab ]"
    job = guest.Guest(no_load=True, module=["tests/tree/printer"], script=script,
                      allow=["Setting dangerous option seed"])
    outcome = guest.run(job, minimal("uml"))
    assert outcome.problems == []
    assert [int(word, 16) for word in re.search("hashes: (.*)", outcome.log)[1].split()] == seeded


@pytest.mark.parametrize("parameter, message", [
    *((f"scheme{bits}={name}",
       f"cannot build {name}: dtab was built without CONFIG_DTAB_ALL_SCHEMES")
      for bits, name in ((32, "double32"), (32, "grid"), (32, "auto"), (64, "clmul"))),
    ("scheme32=word", "scheme32 must be one of fastest, compact32"),
    ("scheme64=none", "scheme64 must be one of word, fastest")])
def test_it_refuses_a_scheme_that_it_lacks(parameter, message):
    job = guest.Guest(no_load=True, script=f"! insmod /modules/dtab.ko {parameter}",
                      allow=["^dtab: "])
    outcome = guest.run(job, minimal("uml"))
    assert outcome.problems == [] and f"dtab: {message}\n" in outcome.log
