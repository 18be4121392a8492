# SPDX-License-Identifier: GPL-2.0 OR MIT
# kernels: uml
# packages: binutils
"""Even on a kernel with KUnit, an ordinary module can link only to dtab's public functions."""

import re

import pytest

from harness import build, kernels
from harness.host import ROOT, execute, run

NAMESPACE = "EXPORTED_FOR_KUNIT_TESTING"


@pytest.fixture(scope="module")
def symvers():
    return build.symvers(kernels.get("uml"))


def exported(symvers, namespace):
    rows = [line.split("\t") for line in symvers.splitlines()]
    assert {row[4] for row in rows} == {"", NAMESPACE}
    return {row[1] for row in rows if row[4] == namespace}


def test_every_plain_export_is_declared_in_a_public_header(symvers):
    text = "".join(path.read_text() for path in (ROOT / "include/dtab").glob("*.h"))
    code = re.sub(r"/\*.*?\*/", "", text, flags=re.DOTALL)
    assert not exported(symvers, "") - set(re.findall(r"(\w+)\(", code))


def test_every_export_for_tests_is_used_by_one(symvers, tmp_path):
    module = tmp_path / "dtab_kunit.ko"
    module.write_bytes(build.modules(kernels.get("uml"), (), True)[module.name])
    assert not exported(symvers, NAMESPACE) - set(run(["nm", "-u", module]).split())


@pytest.mark.parametrize("imports", [False, True])
def test_internals_link_only_with_the_import(symvers, tmp_path, imports):
    internals = exported(symvers, NAMESPACE)
    assert {"dtab_exported", "dtab_device"} <= internals
    names = ["dtab_hash", *internals]
    (tmp_path / "dtab.symvers").write_text(symvers)
    (tmp_path / "Kbuild").write_text("obj-m := user.o\n")
    (tmp_path / "user.c").write_text(
        "#include <linux/module.h>\n"
        f"extern char {', '.join(f'{name}[]' for name in names)};\n"
        f"void *used[] = {{ {', '.join(names)} }};\n"
        'MODULE_LICENSE("GPL");\n' + f'MODULE_INFO(import_ns, "{NAMESPACE}");\n' * imports)
    made = execute([*kernels.get("uml").make, f"M={tmp_path}",
                    f"KBUILD_EXTRA_SYMBOLS={tmp_path}/dtab.symvers", "modules"])
    refused = set(re.findall(r"ERROR: .* uses symbol (\w+) from namespace", made.output))
    assert refused == (set() if imports else internals), made.output
    assert (tmp_path / "user.ko").exists() == imports, made.output
