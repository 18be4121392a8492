# SPDX-License-Identifier: GPL-2.0 OR MIT
# packages: git abigail-tools binutils
"""What was built on an earlier release's library, or on its command's output, goes on working."""

import json
import re
import subprocess
import sys

import pytest
from command import BUILD, PLAIN, ROOT

from harness import release
from harness.host import execute, run

since_1_1 = pytest.mark.parametrize("version", release.since("1.1.0"), indirect=True)
since_1_2 = pytest.mark.parametrize("version", release.since("1.2.0"), indirect=True)
TABLE_OPTIONS = ["--field id", "--field name:text", "--field address:ip,id:u16 --scheme word -k 10",
                 "--field id --scheme grid -k 16", "--keys lines --skip 1"]


def abidiff(old, library, headers=ROOT / "include/dtab"):
    return execute(["abidiff", "--fail-no-debug-info", "--no-added-syms", "--drop-private-types",
                    "--headers-dir1", old / "include/dtab", "--headers-dir2", headers,
                    old / "build/libdtab.so", library])


def test_abidiff_finds_no_change(old):
    compared = abidiff(old, BUILD / "libdtab.so")
    assert compared.status == 0, compared.output


def test_abidiff_would_find_one(old, tmp_path):
    """One function, for a structure with a wider member."""
    (tmp_path / "dtab").mkdir()
    (tmp_path / "dtab/types.h").write_text(
        (ROOT / "include/dtab/types.h").read_text().replace("__u32 k;", "__u64 k;"))
    (tmp_path / "a.c").write_text(
        "#include <dtab/types.h>\n"
        "int dtab_check(const struct dtab_params *p, struct dtab_info *i, const char **w)"
        "{ return 0; }")
    run(["gcc", "-g", "-shared", "-fPIC", "-I.", "a.c", "-o", "a.so", "-Wl,-soname,libdtab.so.1",
         f"-Wl,--version-script={ROOT}/tools/lib/libdtab.map"], cwd=tmp_path)
    compared = abidiff(old, tmp_path / "a.so", tmp_path / "dtab")
    assert compared.status & 8 and re.search(r"'__u32 k' changed", compared.output)


def test_new_symbols_have_a_new_version_node(old):
    before, now = (dict(re.findall(r"(\w+)@@(\S+)", run(["nm", "-D", "--defined-only", library])))
                   for library in (old / "build/libdtab.so", BUILD / "libdtab.so"))
    assert before and before.items() <= now.items()
    assert not {now[name] for name in now.keys() - before.keys()} & set(before.values())


def on_both_libraries(old, *command):
    before, now = (subprocess.run(
        [*command, "alpha", "beta"], input="\n".join(map(str, range(5000))), text=True, check=True,
        stdout=subprocess.PIPE, env={"LD_LIBRARY_PATH": str(at)}).stdout
        for at in (old / "build", BUILD))
    assert before == now != ""


def test_its_programs_run_on_this_library(old, tmp_path):
    sources = list(old.glob("examples/program/*.c"))
    assert sources
    for source in sources:
        run(["gcc", f"-I{old}/include", source, f"-L{old}/build", "-ldtab", "-o", tmp_path / "a"])
        on_both_libraries(old, tmp_path / "a")


@pytest.mark.parametrize("version", ["1.1.0"], indirect=True)
def test_its_ctypes_example_runs_on_this_library(old):
    on_both_libraries(old, sys.executable, old / "examples/python/shard.py")


@pytest.mark.parametrize("options", [
    "", "--key-bits 64", "--keys lines", "--keys lines --field 1", "-k 300", "--scheme auto -k 3",
    "--scheme auto --max-bytes 1M", "--scheme double -k 5 --hash-bits 64", "--keys u32le --raw"])
def test_its_command_lines_give_the_same(old, options):
    before, now = (subprocess.run([dtab, "hash", "--see", "42", *options.split()], check=True,
                                  input=b"7\n0x10\n192.168.1.1\n\n", stdout=subprocess.PIPE).stdout
                   for dtab in (old / "build/dtab", PLAIN))
    assert before == now != b""


@pytest.fixture
def table(tmp_path):
    rows = "".join(f"user{i},192.0.2.{i % 251},{i}\n" for i in range(2000))
    (tmp_path / "table.csv").write_text(f"name,address,id\n{rows}")
    return tmp_path / "table.csv"


@since_1_1
@pytest.mark.parametrize("options", TABLE_OPTIONS)
def test_its_samples_and_shards_are_the_same(old, table, tmp_path, options):
    def results(dtab, into):
        common = "--seed", "42", *options.split(), table
        sample = subprocess.run([dtab, "sample", "--rate", "1/3", *common], check=True,
                                stdout=subprocess.PIPE).stdout
        run([dtab, "shard", "--buckets", "5", "--output", into, *common])
        return sample, {path.name: path.read_bytes() for path in into.iterdir()}

    sample, shards = results(old / "build/dtab", tmp_path / "before")
    assert (sample, shards) == results(PLAIN, tmp_path / "now")
    assert 400 < sample.count(b"\n") < 900 and len(shards) == 5


def succeed(*command):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout


@since_1_2
@pytest.mark.parametrize("options", [
    "", "--key-bits 32", "--scheme compact32", "--scheme clmul -k 7", "--scheme grid -k 300",
    "--scheme poly -k 3 --key-bits 64", "--scheme simple", "--scheme recursive",
    "--scheme double -k 5 --hash-bits 64", "--scheme word --hash-bits 32",
    "--for sample --count 1e6 --rate 1% --error 5% --risk 1e-4",
    "--for shard --count 1e6 --buckets 16 --error 6% --risk 1e-6",
    "--for distinct --error 2% --risk 0.001"])
def test_its_function_files_give_the_same(old, table, tmp_path, options):
    was, now = tmp_path / "was", tmp_path / "now"
    succeed(old / "build/dtab", "new", was, "--seed=42", *options.split())
    succeed(PLAIN, "new", now, "--seed=42", *options.split())
    assert was.read_bytes() == now.read_bytes()
    hashing = "hash", "--function", was, "--field=id", table
    assert succeed(old / "build/dtab", *hashing) == succeed(PLAIN, *hashing) != b""


@since_1_2
@pytest.mark.parametrize("options", [
    "--field id", "--field id --size 300", "--field name:text --size 300 --scheme clmul -k 16",
    "--flow address,address,id,id,proto --size 300"])
def test_its_sketches_merge_with_ours(old, tmp_path, options):
    def sketch(dtab, name, ids):
        rows = "".join(f"user{i},192.0.2.{i % 251},{i},tcp\n" for i in ids)
        (tmp_path / "rows").write_text(f"name,address,id,proto\n{rows}")
        succeed(dtab, "distinct", "--seed=42", *options.split(), "--save", tmp_path / name,
                tmp_path / "rows")
        return tmp_path / name

    whole = sketch(old / "build/dtab", "whole", range(3000))
    parts = sketch(old / "build/dtab", "was", range(2000)), sketch(PLAIN, "now", range(1000, 3000))
    before = json.loads(succeed(old / "build/dtab", "merge", "--json", whole))
    now = json.loads(succeed(PLAIN, "merge", "--json", "--save", tmp_path / "merged", *parts))
    assert before.items() <= now.items() and 2000 < now["estimate"] < 4000
    assert (tmp_path / "merged").read_bytes() == whole.read_bytes()
