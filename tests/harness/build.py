# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Build the project's modules and programs, away from its sources."""

import re
import shutil
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from . import cross, kernels
from .host import (BUILD, CACHE, CPUS, ROOT, Error, Unavailable, cached, locked, once, run,
                   source_files)
from .kernels import Kernel

CFLAGS = ("-O2", "-g", "-Wall", "-Wextra", "-Wno-unused-parameter", "-Werror",
          "-D_GNU_SOURCE", "-pthread", "-Iinclude", "-Itests")
STRICT = "CFLAGS=-O2 -Werror"
# The environment for setup.py.  With it, an installation by pip finds its objects compiled.
PYTHON_ENV = {"CC": "ccache gcc", "CCACHE_DIR": str(CACHE / "ccache"),
              "CFLAGS": "-g0 -Wextra -Wmissing-prototypes -Wno-unused-parameter "
                        "-Wno-missing-field-initializers -Werror"}


def _mirror(stage: Path) -> None:
    """Copy only the sources that differ, so that kbuild redoes only those."""
    wanted = {name for name in source_files()
              if name.suffix in (".c", ".h", ".S") or name.name == "Kbuild"}
    for name in wanted:
        content, copy = (ROOT / name).read_bytes(), stage / name
        if not copy.exists() or copy.read_bytes() != content:
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(content)
    for copy in list(stage.rglob("*.[chS]")):
        if copy.relative_to(stage) not in wanted \
                and not copy.name.endswith(".mod.c"):
            copy.unlink()


def _stage(kernel: Kernel) -> Path:
    """Each set of options keeps its own objects."""
    return kernel.entry / "-".join(("dtab", *kernel.dtab_options)).replace("=", "_")


def kbuild(kernel: Kernel, directories: tuple[str, ...] = (), *,
           kunit: bool = False, flags: tuple[str, ...] = ()
           ) -> tuple[dict[str, bytes], str]:
    """Build dtab.ko, then the modules of each directory that has a Kbuild.

    Return the modules by file name, and what the build printed.
    """
    stage = _stage(kernel)
    make = [*kernel.make, "W=1", "KCFLAGS=-Werror", *kernel.dtab_options, *flags, "modules"]
    found, printed = {}, ""
    with locked(stage):
        _mirror(stage)
        for directory in (".", *directories):
            here = stage / directory
            if not (here / "Kbuild").exists():
                raise Error(f"{ROOT / directory} has no Kbuild file")
            if directory != ".":
                settings = [f"KBUILD_EXTRA_SYMBOLS={stage}/Module.symvers",
                            f"KCPPFLAGS=-I{stage}/include", f"DTAB={stage}"]
            else:
                settings = ["CONFIG_DTAB_KUNIT_TEST=m"] if kunit else []
            printed += run([*make, f"M={here}", *settings])
            if re.search("WARNING: modpost|warning: objtool", printed):
                # Beyond -Werror's reach, and silent once the object exists.
                for stale in here.rglob("*.o"):
                    stale.unlink()
                raise Error(printed)
            for line in (here / "modules.order").read_text().splitlines():
                module = (here / line).with_suffix(".ko")
                found[module.name] = module.read_bytes()
    return found, printed.replace(f"{stage}/", "")


def symvers(kernel: Kernel) -> str:
    """Return the Module.symvers of dtab.ko."""
    stage = _stage(kernel)
    with locked(stage):
        _mirror(stage)
        run([*kernel.make, "W=1", "KCFLAGS=-Werror", *kernel.dtab_options, f"M={stage}", "modules"])
        return (stage / "Module.symvers").read_text()


def module_object(kernel: Kernel) -> Path:
    """Compile dtab for a kernel that is only prepared, and so cannot link it."""
    stage = _stage(kernel)
    with locked(stage):
        _mirror(stage)
        run([*kernel.make, "W=1", "KCFLAGS=-Werror", *kernel.dtab_options, f"M={stage}", "dtab.o"])
    return stage / "dtab.o"


def built_in(kernel: Kernel, caller: str, into: Path) -> Kernel:
    """Link the obj-y of a directory, and then dtab, into a copy of a kernel from source.

    The copy keeps the kernel's objects, so that only ours are compiled.
    """
    def copy(entry: Path) -> None:
        shutil.rmtree(entry / "kernel", ignore_errors=True)
        shutil.copytree(kernel.entry, entry / "kernel", symlinks=True,
                        ignore=shutil.ignore_patterns("dtab", "dtab-*"))

    entry = cached(f"{kernel.entry.name}-built-in", copy)
    stage, objects = entry / "dtab", entry / "kernel"
    make = [*kernel.make, f"O={objects}"]
    image = objects / kernel.image.relative_to(kernel.entry)
    with locked(entry):
        _mirror(stage)
        for here in stage, stage / caller:
            run([*make, "W=1", "KCFLAGS=-Werror", f"KCPPFLAGS=-I{stage}/include", f"M={here}",
                 "CONFIG_DTAB=y", "KBUILD_BUILTIN=1", "KBUILD_MODULES=", str(here)])
        ours, linked = objects / "ours.o", entry / "linked.o"
        run(["ld", "-r", "-o", ours, "--whole-archive", stage / caller / "built-in.a",
             stage / "built-in.a"])
        if not linked.exists() or linked.read_bytes() != ours.read_bytes():
            linked.unlink(missing_ok=True)
            run([*make, f"ARCH_DRIVERS={ours.name}", image.name])
            shutil.copy(ours, linked)
        return replace(kernel, image=Path(shutil.copy(image, into)))


def resolve_btfids() -> Path:
    """Debian's 6.1 lacks this program, so borrow that of 6.12."""
    return kernels.get("6.12").entry / "build/tools/bpf/resolve_btfids/resolve_btfids"


@once
def _with_btf(kernel: Kernel) -> bytes:
    """Return dtab.ko as "make btf" leaves it."""
    with tempfile.TemporaryDirectory(prefix="dtab-") as scratch:
        module = Path(scratch, "dtab.ko")
        module.write_bytes(modules(kernel, (), False)[module.name])
        run(["env", f"RESOLVE_BTFIDS={resolve_btfids()}", ROOT / "tools/install/add-btf",
             module, kernel.image])
        return module.read_bytes()


@once
def modules(kernel: Kernel, directories: tuple[str, ...],
            kunit: bool) -> dict[str, bytes]:
    if kernel.name == kernels.WITH_BTF:
        plain = kernels.get("6.1")
        return modules(plain, directories, kunit) | {"dtab.ko": _with_btf(plain)}
    return kbuild(kernel, directories, kunit=kunit)[0]


@once
def userspace(target: str, variant: str = "", *settings: str) -> Path:
    """Make a target of tools/mk/tools.mk, and return its build directory."""
    directory = BUILD / variant
    # make cannot cope with blanks, which the checkout's own path may have.
    name = directory.relative_to(ROOT) if directory.is_relative_to(ROOT) \
        else directory
    with locked(directory):
        run(["make", "-s", f"-j{CPUS}", f"BUILD={name}", *settings, target])
    return directory


def sanitized(target: str) -> Path:
    return userspace(target, "sanitize", "SANITIZE=1", "CFLAGS=-O2 -g1 -Werror")


@once
def python() -> Path:
    """Build the Python package, and return the directory to import it from."""
    directory = BUILD / ("python-conda" if Path(sys.prefix, "conda-meta").exists() else "python")
    with locked(directory):
        run(["env", *map("=".join, PYTHON_ENV.items()), sys.executable, "-B", "setup.py", "--quiet",
             "build", f"--build-base={directory}", f"--build-lib={directory}/lib"])
    return directory / "lib"


def foreign(goal: str, target: cross.Target) -> Path:
    """The programs are static, as no guest has that architecture's libraries."""
    headers, libraries = target.library_flags()
    return userspace(goal, target.name, f"CC={target.compiler}", f"AR={target.triplet}-ar",
                     STRICT, "STATIC=1", f"CPPFLAGS={headers}", f"LDFLAGS={libraries}")


def command(target: cross.Target | None) -> Path:
    """Return the dtab command, for this machine if there is no target."""
    return (foreign("command", target) if target else userspace("tools")) / "dtab"


@once
def _compile(name: str, *command: str) -> Path:
    output = BUILD / "guest" / name
    with locked(output.parent):
        run([*command, "-o", f"{output}.new"])
        return Path(f"{output}.new").replace(output)


@once
def new_libbpf() -> Path:
    """Build the libbpf of Linux's source.  Debian 12's knows no weak kfuncs."""
    def fill(entry: Path) -> None:
        run(["make", "-s", f"-j{CPUS}", "-C", kernels.source() / "tools/lib/bpf",
             f"OUTPUT={entry}/", f"DESTDIR={entry}", "prefix=", "EXTRA_CFLAGS=-O1 -w",
             f"{entry}/libbpf.a", "install_headers"])

    return cached("libbpf", fill)


def _paths(sources: list[str]) -> list[str]:
    """A bare name is in the directory of the first source."""
    return [source if "/" in source else str(Path(sources[0]).with_name(source))
            for source in sources]


def program32(sources: list[str], target: cross.Target) -> Path:
    """Compile a 32-bit program for a guest.  It gets only libc."""
    return _compile(f"{target.name}/{Path(sources[0]).stem}32", target.compiler, "-static",
                    *CFLAGS, *_paths(sources))


def program(sources: list[str], libs: list[str], target: cross.Target | None) -> Path:
    """Compile a program for a guest, which is like this machine if there is no target."""
    name, sources = Path(sources[0]).stem, _paths(sources)
    if "-ldtab" in libs:
        directory = foreign("static-lib", target) if target else userspace("tools")
        libs = [str(directory / "libdtab.a"), "-lsodium", "-lm",
                *(lib for lib in libs if lib != "-ldtab")]
    if target:
        if {"-lbpf", "-lnew-bpf"} & set(libs):
            raise Unavailable(f"the harness has no libbpf for {target.name}")
        return _compile(f"{target.name}/{name}", target.compiler, "-static", *CFLAGS,
                        *target.library_flags(), *sources, *libs)
    if "-lnew-bpf" in libs:
        libs = [f"-I{new_libbpf()}/include", str(new_libbpf() / "libbpf.a"), "-lelf", "-lz",
                *(lib for lib in libs if lib != "-lnew-bpf")]
    return _compile(name, "gcc", *CFLAGS, *sources, *libs)


def bpf(source: str, libs: list[str]) -> Path:
    return _compile(f"{Path(source).stem}.o", "clang", "-target", "bpf", "-O2",
                    "-g", "-Wall", "-Werror", "-Iinclude",
                    *([f"-I{new_libbpf()}/include"] if "new-bpf" in libs else []),
                    "-idirafter", "/usr/include/x86_64-linux-gnu",
                    "-c", source)
