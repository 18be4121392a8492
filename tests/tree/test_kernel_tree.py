# SPDX-License-Identifier: GPL-2.0 OR MIT
# kernels: source
# packages: git perl python3-docutils
"""What "make kernel-tree" writes.  The tree here is only the few files of Linux that it reads."""

import os
import re
import shutil

import pytest

from harness import kernels, lint
from harness.host import ROOT, cached, digest, execute, run

HOOKED = {"lib/Kconfig": 'source "lib/dtab/Kconfig"',
          "lib/Makefile": "obj-$(CONFIG_DTAB) += dtab/",
          "Documentation/core-api/index.rst": "   dtab"}
PAGE = "Documentation/core-api/dtab.rst"
ABI = "Documentation/ABI/testing/sysfs-class-misc-dtab"
# <linux/nmi.h> brings x86's register_nmi_handler() only in some configurations.


def git(tree, *arguments):
    return run(["env", "GIT_CONFIG_GLOBAL=/dev/null", "git", "-c", "user.name=dtab",
                "-c", "user.email=dtab@example.org", *arguments], cwd=tree)


@pytest.fixture
def tree(tmp_path):
    tree = tmp_path / "linux's $source"
    for name in "Makefile", "lib/siphash.c", *HOOKED:
        (tree / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(kernels.source() / name, tree / name)
    (tree / "include").mkdir()
    # Debian adds a rule that ignores the whole tree.
    (tree / ".gitignore").write_text((kernels.source() / ".gitignore").read_text()
                                     .replace("\n/*\n", "\n"))
    git(tree, "init", "-q")
    git(tree, "add", "-f", ".")
    git(tree, "commit", "-qm", "Linux")
    return tree


def make(tree):
    return execute(["make", "-s", "kernel-tree", f"TREE={str(tree).replace('$', '$$')}"])


def install(tree):
    made = make(tree)
    assert not made.status, made.output


def snapshot(tree):
    return {str(path.relative_to(tree)): (path.read_bytes(), path.stat().st_mtime_ns)
            for path in tree.rglob("*") if path.is_file() and ".git" not in path.parts}


def contents(tree):
    return {name: content for name, (content, _) in snapshot(tree).items()}


def refused(tree, message):
    before, made = snapshot(tree), make(tree)
    assert made.status and message in made.output and "Traceback" not in made.output
    assert snapshot(tree) == before


def test_it_adds_the_module_and_nothing_else(tree):
    with (tree / ".gitignore").open("a") as rules:
        rules.write("!.kunitconfig\n")
    before = contents(tree)
    install(tree)
    after = contents(tree)
    assert {name for name in before if after[name] != before[name]} == set(HOOKED)
    for name, line in HOOKED.items():
        assert git(tree, "diff", "--numstat", name).split()[1] == "0"
        assert re.findall(r"(?m)^\+(?!\+)(.+)", git(tree, "diff", name)) == [line]

    new = set(after) - set(before)
    code = {name for name in new if re.fullmatch(r"(lib|include)/dtab/.*\.[ch]", name)}
    assert new - code == {PAGE, ABI, "lib/dtab/Kbuild", "lib/dtab/Kconfig",
                          "lib/dtab/kunit/Kbuild", "lib/dtab/kunit/.kunitconfig"}
    assert all(after[name] == (ROOT / name.removeprefix("lib/dtab/")).read_bytes() for name in code)
    assert {name.removeprefix("include/dtab/") for name in code if name.startswith("include")} == {
        "dtab.h", "flow.h", "ioctl.h", "range.h", "salt.h", "sketch.h", "sketch_math.h", "types.h"}
    # Only programs use AVX-512.
    assert {path.name for folder in ("core", "kernel", "kunit")
            for path in (ROOT / folder).rglob("*.[ch]")
            if f"lib/dtab/{path.relative_to(ROOT)}" not in code} == {"avx512.c"}
    assert not re.search(rb"wildcard|EXTMOD|MINIMAL", after["lib/dtab/Kbuild"])
    assert not any(path.is_symlink() for path in tree.rglob("*"))


@pytest.mark.parametrize("rule", ["", "!.kunitconfig\n"])
def test_git_takes_every_file(tree, rule):
    with (tree / ".gitignore").open("a") as rules:
        rules.write(rule)
    install(tree)
    git(tree, "add", "-A")
    git(tree, "commit", "-qm", "Add dtab")
    assert set(git(tree, "ls-files").splitlines()) == set(snapshot(tree))


def test_a_second_run_touches_nothing(tree):
    install(tree)
    before = snapshot(tree)
    install(tree)
    assert snapshot(tree) == before


def test_it_updates_and_removes_but_keeps_objects(tree):
    install(tree)
    wanted = contents(tree) | {"lib/dtab/dtab.o": b"old", "lib/dtab/dtab.mod.c": b"old"}
    (tree / "lib/dtab/core/gone").mkdir()
    for name in ("lib/dtab/core/gone/gone.c", "include/dtab/gone.h", "lib/dtab/dtab_mod.c", PAGE,
                 "lib/dtab/dtab.o", "lib/dtab/dtab.mod.c"):
        (tree / name).write_text("old")
    (tree / "lib/dtab/core/api.c").unlink()
    install(tree)
    assert contents(tree) == wanted and not (tree / "lib/dtab/core/gone").exists()


def test_it_does_not_write_through_hard_links(tree, tmp_path):
    before = snapshot(tree)
    shutil.copytree(tree, tmp_path / "linked", copy_function=os.link)
    install(tmp_path / "linked")
    assert snapshot(tree) == before


def test_the_old_recipe_is_refused_with_advice_that_works(tree):
    (tree / "lib/dtab/include/dtab").mkdir(parents=True)
    for name in "Kconfig", "dkms.conf", "include/dtab/dtab.h":
        shutil.copy(ROOT / name, tree / "lib/dtab" / name)
    (tree / "include/dtab").symlink_to("../lib/dtab/include/dtab")
    for name in "lib/Kconfig", "lib/Makefile":
        with (tree / name).open("a") as file:
            print(HOOKED[name], file=file)
    refused(tree, "1.2.0")
    run(["sh", "-c", re.search("rm -rf .*", make(tree).output)[0]])
    install(tree)
    assert all((tree / name).read_text().count(line) == 1 for name, line in HOOKED.items())


@pytest.mark.parametrize("name, content, message", [
    ("Makefile", "VERSION = 5\nPATCHLEVEL = 15\n", "needs Linux 6.1"),
    ("Documentation/core-api/index.rst", "Core API\n", "add it yourself"),
    ("lib/dtab/theirs.c", "int theirs;\n", "is not dtab's"),
    ("include/dtab/theirs.h", "int theirs;\n", "is not dtab's")])
def test_an_unfit_tree_is_left_alone(tree, name, content, message):
    (tree / name).parent.mkdir(exist_ok=True)
    (tree / name).write_text(content)
    refused(tree, message)


def test_a_wrong_tree_is_refused(tree):
    refused(tree / "lib", "is not the top of a kernel's whole source")
    refused(tree / "missing", "is not a directory")
    refused(tree / "Makefile", "is not a directory")
    assert make("").status and "make kernel-tree TREE=" in make("").output


def test_the_documents_are_well_formed(tree):
    install(tree)
    page = (tree / PAGE).read_text()
    assert all((tree / name).exists() for name in re.findall("kernel-doc:: (.*)", page))
    assert set(re.findall(r"``CONFIG_(\w+)``", page)) | {"DTAB_KUNIT_TEST"} == set(
        re.findall(r"(?m)^config (\w+)", (ROOT / "Kconfig").read_text()))
    # Only the kernel's Sphinx knows that directive.
    (tree / PAGE).write_text(page.replace("kernel-doc::", "kernel-doc"))
    run(["rst2html", "--halt=warning", tree / PAGE, os.devnull])
    assert run(["perl", kernels.source() / "scripts/get_abi.pl", "validate",
                "--dir", "Documentation/ABI"], cwd=tree) == ""


def test_the_patch_passes_checkpatch(tree):
    install(tree)
    git(tree, "add", "-A")
    script = kernels.source() / "scripts/checkpatch.pl"
    # Some checks need a tree to look into.
    options = [*lint.CHECKPATCH, "--tree", f"--root={kernels.source()}", "--showfile",
               "--no-signoff", "--ignore=FILE_PATH_CHANGES"]

    def findings(name):
        """checkpatch is slow, so remember what it said of each file's part."""
        patch = git(tree, "diff", "--cached", name)

        def check(entry):
            (entry / "patch").write_text(patch)
            (entry / "said").write_text(execute([script, *options, "patch"], cwd=entry).output)
        key = digest(script.read_bytes(), *options, patch)
        return (cached(f"checkpatch/patch-{key}", check) / "said").read_text().splitlines()

    lines = [line.removeprefix("lib/dtab/")
             for name in git(tree, "diff", "--cached", "--name-only").splitlines()
             for line in findings(name)]
    # The waived findings show that it did look.
    assert any("LINUX_VERSION_CODE" in line for line in lines)
    assert [line for line in lines if not line.startswith(lint.NOISE)
            and not any(re.match(rf"({where})\S*: \w+:({what})", line)
                        for where, what in lint.NOT_APPLICABLE)] == []
