# SPDX-License-Identifier: GPL-2.0 OR MIT
"""make takes the toolchain from the kernel's configuration.

The kernel here only prints what it was given, and the compilers only tell their versions.
tests/packages builds against a real one.
"""

import os
import shutil
import subprocess

import pytest

from harness.host import ROOT

GCC = 'CC_IS_GCC=y GCC_VERSION=130200 CC_VERSION_TEXT="gcc" AS_IS_GNU=y LD_IS_BFD=y'
CLANG = "CC_IS_CLANG=y CLANG_VERSION=190107 AS_IS_LLVM=y LD_IS_BFD=y"
LLVM = CLANG.replace("LD_IS_BFD=y", "LD_IS_LLD=y LLD_VERSION=180108")
SHOWN = "CC LD AR NM OBJCOPY LLVM LLVM_IAS"


@pytest.fixture
def make(tmp_path):
    """Gives a function of the configuration, the installed programs and make's arguments."""
    path, kernel = tmp_path / "bin", tmp_path / "kernel"
    path.mkdir()
    kernel.mkdir()
    for name in "make", "sed", "tr", "cut", "cat", "uname", "echo":
        (path / name).symlink_to(shutil.which(name))
    (kernel / "Makefile").write_text(
        f"modules:\n\t@echo $(foreach name,{SHOWN},"
        "$(if $(filter command,$(origin $(name))),$(name)=$($(name))))\n")

    def run(options, programs, *arguments, directory=ROOT):
        (kernel / ".config").write_text("".join(f"CONFIG_{line}\n" for line in options.split()))
        for program in programs.split():
            name, _, version = program.partition(":")
            (path / name).write_text(f"#!/bin/sh\necho {version}\n")
            (path / name).chmod(0o755)
        return subprocess.run(["make", "-s", f"KDIR={kernel}", *arguments], cwd=directory,
                              env={"PATH": str(path)}, text=True, capture_output=True)
    return run


@pytest.mark.parametrize("options, programs, arguments, chosen", [
    (GCC, "gcc:13.2.0 gcc-13:13", "", "CC=gcc"),
    (GCC, "gcc:14 gcc-13:13", "", "CC=gcc-13"),
    (GCC, "gcc:14", "", ""),
    (GCC, "gcc:13 arm-gcc:14 arm-gcc-13:13", "CROSS_COMPILE=arm-", "CC=arm-gcc-13"),
    (GCC, "", "CC=mine", "CC=mine"),
    (CLANG, "gcc clang", "", "CC=clang"),
    (CLANG, "clang clang-19", "", "CC=clang-19"),
    (CLANG.replace("AS_IS_LLVM", "AS_IS_GNU"), "clang", "", "CC=clang LLVM_IAS=0"),
    (LLVM, "clang-19 ld.lld ld.lld-18", "", "CC=clang-19 LD=ld.lld-18"),
    (f"{LLVM} LTO_CLANG=y", "clang ld.lld llvm-ar-19 llvm-nm llvm-objcopy", "",
     "CC=clang LD=ld.lld AR=llvm-ar-19 NM=llvm-nm OBJCOPY=llvm-objcopy"),
    (LLVM, "clang-19 ld.lld", "CC=mine", "CC=mine LD=ld.lld"),
    (LLVM, "", "LLVM=/opt/llvm/", "LLVM=/opt/llvm/")])
def test_choice(make, options, programs, arguments, chosen):
    done = make(options, programs, *arguments.split())
    assert (done.returncode, done.stdout.strip(), done.stderr) == (0, chosen, "")


@pytest.mark.parametrize("options, programs, package", [
    (GCC, "clang", "gcc-13"), (CLANG, "gcc", "clang-19"), (LLVM, "clang", "lld-18"),
    (f"{LLVM} LTO_CLANG=y", "clang ld.lld", "llvm-19")])
def test_what_is_missing_is_named(make, options, programs, package):
    done = make(options, programs)
    assert done.returncode and not done.stdout and f"apt install {package}," in done.stderr


def test_debians_headers_keep_their_own_compiler(make, tmp_path):
    (tmp_path / "kernel/.kernelvariables").touch()
    options = GCC.replace('"gcc"', '"gcc-13"')
    assert "apt install gcc-13" in make(options, "gcc:13").stderr
    done = make(options, "gcc-13:13")
    assert (done.returncode, done.stdout.strip()) == (0, "")


def test_the_example_module_is_built_likewise(make):
    done = make(CLANG, "clang", f"DTAB={ROOT}", directory=ROOT / "examples/module")
    assert done.stdout == "CC=clang\n"


def test_the_source_for_dkms_is_built_likewise(make, tmp_path):
    subprocess.run(["make", "-s", "dkms-source", f"DKMS_DIR={tmp_path}/source"], cwd=ROOT,
                   env={"PATH": os.environ["PATH"]}, check=True)
    assert make(CLANG, "clang", directory=tmp_path / "source").stdout == "CC=clang\n"
