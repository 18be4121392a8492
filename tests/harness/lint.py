# SPDX-License-Identifier: GPL-2.0 OR MIT
"""The linters.  Each counts as one test."""

import re
import sys
from functools import partial
from pathlib import Path

from . import build, kernels
from .host import CACHE, ROOT, Command, digest, execute, locked, source_files
from .runner import Job
from .tap import Tally

CONFIG = "tests/setup.cfg"
CHECKPATCH = ("--strict", "--no-tree", "--show-types", "--quiet", "--terse",
              "--no-summary")
# What some versions print as they look for a kernel tree all the same.
NOISE = ("Use of uninitialized value $root", "find: ")

# Where checkpatch's advice cannot be followed, and which advice.
NOT_APPLICABLE = (
    # Names that C, ELF, libFuzzer, zlib and libzstd chose.
    ("", r"CAMELCASE: .*<(_Pragma|_Atomic|(PRI|SCN|LLVMFuzzer|Elf64_|inflate|deflate|ZSTD_)\w+)>"),
    # CPython's names, and its macros that end in a comma or stand for a list of arguments.
    ("tools/python/", r"CAMELCASE: .*<(_?Py\w+)>|COMPLEX_MACRO|MACRO_ARG_REUSE|"
     "PREFER_KERNEL_TYPES|AVOID_EXTERNS"),
    # Programs have no strscpy(), u32, __packed or kstrtoul().
    ("tools/|tests/|examples/(?!module/|flows/)|include/dtab/(flow|sketch_libbpf).h",
     "PREFER_DEFINED_ATTRIBUTE_MACRO|PREFER_KERNEL_TYPES|STRN?CPY|NAKED_SSCANF|"
     "SSCANF_TO_KSTRTO|ENOSYS"),
    # BPF has no WRITE_ONCE().
    ("include/dtab/sketch_bpf.h", "VOLATILE"),
    # It takes the sign of an exponent, as in 1e-9, for a subtraction.
    ("tools/(lib/(interval|picked)|cmd/sketch/|bench/sketch/)|tests/sketch/|"
     "include/dtab/sketch.h",
     r"SPACING: spaces preferred around that '-' .ctx:VxV|COMPLEX_MACRO"),
    # The second use is under sizeof.
    ("include/dtab/dtab.h", "MACRO_ARG_REUSE"),
    # DTAB_WORDS() counts its arguments and makes a list of them, in C++ too.
    ("include/dtab/salt.h",
     "COMPLEX_MACRO|MACRO_ARG_UNUSED|SPACING: .* that ('[<>]' .ctx:VxV|close brace)"),
    # Lists of initializers or attributes take no parentheses.
    ("include/dtab/bpf.h|tools/cmd/(function|keys/options|plan/request|stream/(parts|run)).h",
     "COMPLEX_MACRO"),
    # Lists of cases, which define a function for each and then choose one.
    ("core/(schemes/|registry)|tools/bench/(multiplier|salt/race)|"
     "tests/core/(clmul_simde|test_salt.c)",
     "COMPLEX_MACRO|MACRO_WITH_FLOW_CONTROL|MACRO_ARG_(REUSE|UNUSED)|TRAILING_SEMICOLON|"
     "MULTISTATEMENT_MACRO_USE_DO_WHILE|SPACING: .* ':' .ctx:VxE"),
    # <linux/nmi.h> brings x86's register_nmi_handler() only in some configurations.
    ("kunit/contexts.c", "INCLUDE_LINUX: .*<asm/nmi.h>"),
    # A test of several sources lists them, itself first, in its header.
    ("tests/guest/", "EMBEDDED_FILENAME"),
    # These define the kernel's own names, as the kernel does.
    ("tools/lib/shim/|tools/bench/salt/peers.h|kernel/compat.h",
     "COMPLEX_MACRO|MACRO_ARG_(REUSE|PRECEDENCE)|NEW_TYPEDEFS|EXPORT_SYMBOL|IS_ENABLED_CONFIG"),
    # The one place for differences between versions.
    ("kernel/compat.h", "LINUX_VERSION_CODE|CONSTANT_COMPARISON|MACRO_ARG_UNUSED"),
)


def _verdict(findings: str) -> Tally:
    if findings.strip():
        return Tally(failed=["see its findings above"], details=findings)
    return Tally(passed=1)


def _findings(command: Command) -> str:
    """Every linter is asked to be silent unless it finds something."""
    # In a git tree, checkpatch would leave its list of CamelCase names behind.
    finished = execute(command, env={"GIT_DIR": "/nonexistent"})
    return finished.output or finished.complaint


def _files(*suffixes: str) -> list[Path]:
    return [name for name in source_files() if name.suffix in suffixes]


def _checkpatch() -> Tally:
    """checkpatch is slow, so remember what it said of each content."""
    script = kernels.source() / "scripts/checkpatch.pl"
    memory = CACHE / "checkpatch" / digest(script.read_bytes(), *CHECKPATCH)
    lines = []
    with locked(memory):
        for name in _files(".c", ".h"):
            said = memory / digest(str(name), (ROOT / name).read_bytes())
            if not said.exists():
                (memory / "new").write_text(
                    _findings([script, *CHECKPATCH, "--file", name]))
                (memory / "new").replace(said)
            lines += said.read_text().splitlines(keepends=True)
    return _verdict("".join(
        line for line in lines
        if not (line.startswith(NOISE) or any(re.match(rf"({where})\S*: \w+:({what})", line)
                                              for where, what in NOT_APPLICABLE))))


def _kernel_doc() -> Tally:
    documented = [name for name in _files(".c", ".h")
                  if b"/**\n" in (ROOT / name).read_bytes()]
    return _verdict(_findings([kernels.source() / "scripts/kernel-doc",
                               "-none", "-Wall", *documented]))


def _kbuild(kernel: str, *flags: str) -> Tally:
    """Build every module with W=1 -Werror, which raises if that fails."""
    directories = tuple(str(name.parent) for name in source_files()
                        if name.name == "Kbuild"
                        and name.parts[0] in ("examples", "tests", "tools")
                        # That example hooks into the network stack, which UML's kernel lacks.
                        and (kernel, str(name.parent)) != ("uml", "examples/module"))
    printed = build.kbuild(kernels.get(kernel), directories,
                           kunit=kernel == "uml", flags=flags)[1]
    # sparse also has opinions on the kernel's own headers.
    return _verdict("".join(
        line for line in printed.splitlines(keepends=True)
        if "sparse" in line.lower()
        or re.match(r"(?!/|\./(include|arch)/)\S+: (warning|error)", line)))


def _shellcheck() -> Tally:
    shell = re.compile(rb"#!.*\b(ba|da)?sh\b|(.*\n){,4}# shellcheck shell=")
    scripts = [name for name in source_files()
               if name.suffix in (".sh", ".bash")
               or shell.match((ROOT / name).read_bytes())]
    return _verdict(_findings(["shellcheck", "--external-sources",
                               "--source-path=SCRIPTDIR", "--format=gcc",
                               *scripts]))


def _flake8() -> Tally:
    return _verdict(_findings([sys.executable, "-m", "flake8", "--jobs=1",
                               f"--config={CONFIG}", *_files(".py")]))


def _mypy() -> Tally:
    typed = [name for name in _files(".py", ".pyi")
             if name.parts[0] != "tests" or name.parts[1] == "harness"]
    return _verdict(_findings([sys.executable, "-m", "mypy", "--strict",
                               "--no-error-summary", f"--config-file={CONFIG}",
                               f"--cache-dir={CACHE}/mypy", *typed]))


def jobs() -> list[Job]:
    perl = ["perl", "xz-utils"]
    return [
        Job("lint/checkpatch", _checkpatch, perl, ["source"]),
        Job("lint/kernel-doc", _kernel_doc, perl, ["source"]),
        *(Job(f"lint/W=1@{name}", partial(_kbuild, name), kernels.needs(name),
              [name]) for name in kernels.STOCK),
        *(Job(f"lint/sparse@{name}", partial(_kbuild, name, "C=2"),
              [*kernels.needs(name), "sparse"], [name])
          for name in ("6.12", "uml")),
        Job("lint/shellcheck", _shellcheck, ["shellcheck"]),
        Job("lint/flake8", _flake8, ["python3-flake8"]),
        Job("lint/mypy", _mypy, ["python3-mypy", "python3-matplotlib", "python3-numpy"]),
    ]
