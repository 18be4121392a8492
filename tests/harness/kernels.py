# SPDX-License-Identifier: GPL-2.0 OR MIT
"""The kernels that guests boot: Debian's own, and small ones from source."""

import re
import shutil
from dataclasses import dataclass, replace
from pathlib import Path

from . import packages, stock
from .host import (CACHE, CPUS, NESTED, Error, cached, digest, need_plain_path, once, run,
                   say)

SOURCE_PACKAGE = "linux-source-6.12"
STOCK = tuple(stock.PINNED)


@dataclass(frozen=True)
class Recipe:
    arch: str
    image: str  # empty if only what modules need is built
    configs: tuple[str, ...]
    settings: tuple[str, ...] = ()
    packages: tuple[str, ...] = ("qemu-system-x86",)


_PC = "arch/x86/boot/bzImage"
RECIPES = {
    "uml": Recipe("um", "linux", ("common", "uml"), packages=()),
    "debug": Recipe("x86_64", _PC, ("common", "pc", "debug")),
    "i386": Recipe("i386", _PC, ("common", "pc", "i386")),
    "s390x": Recipe("s390", "arch/s390/boot/bzImage", ("common", "s390x"),
                    ("CROSS_COMPILE=s390x-linux-gnu-",),
                    ("qemu-system-misc", "gcc-s390x-linux-gnu")),
    "arm64": Recipe("arm64", "arch/arm64/boot/Image", ("common", "arm64"),
                    ("CROSS_COMPILE=aarch64-linux-gnu-",),
                    ("qemu-system-arm", "gcc-aarch64-linux-gnu")),
    "armv5": Recipe("arm", "", ("armv5",), ("CROSS_COMPILE=arm-linux-gnueabi-",),
                    ("gcc-arm-linux-gnueabi",)),
    "clang": Recipe("x86_64", _PC, ("common", "pc", "clang"), ("LLVM=1",),
                    ("qemu-system-x86", "clang", "lld", "llvm")),
}
# The kernels of "make test-arch".  "make test" leaves their jobs out.
PORTS = ("arm64", "s390x", "i386", "clang")
# Debian's 6.1 again, with the same objects.  build.modules() adds BTF to its dtab.ko.
WITH_BTF = "6.1-btf"
NAMES = (*stock.CHOICES, WITH_BTF, *RECIPES)


@dataclass(frozen=True)
class Kernel:
    name: str
    arch: str
    entry: Path  # in the cache; the modules built for it live there too
    image: Path
    make: tuple[str, ...]  # runs its kbuild
    dtab_options: tuple[str, ...] = ()  # for the module's make, such as DTAB_MINIMAL=1


def arch(name: str) -> str:
    return RECIPES[name].arch if name in RECIPES else "x86_64"


def needs(name: str) -> list[str]:
    """List the packages that it takes to build for a kernel and boot it."""
    if name == "source":
        return ["xz-utils"]
    if name == WITH_BTF:
        return [*needs("6.1"), "binutils", "lz4"]
    common = ["gcc", "make", "libc6-dev", "libelf-dev", "pahole", "kmod",
              "busybox-static", "perl"]
    if name in stock.CHOICES:
        return [*common, "qemu-system-x86", *stock.needs(name)]
    return [*common, "bc", "bison", "flex", "xz-utils",
            *RECIPES[name].packages]


def _fetch_source(entry: Path) -> None:
    packages.unpack([SOURCE_PACKAGE], entry)
    tree = entry / "tree"
    tree.mkdir(exist_ok=True)
    # GPU register definitions are a quarter of the tree.
    run(["tar", "-xf", entry / f"usr/src/{SOURCE_PACKAGE}.tar.xz", "-C", tree,
         "--use-compress-program=xz -T0", "--strip-components=1",
         "--exclude=*/drivers/gpu/drm/amd/include"])
    shutil.rmtree(entry / "usr")
    _pad_vector_registers(tree / "arch/x86/um/os-Linux/registers.c")


def _pad_vector_registers(source: Path) -> None:
    """Let UML run on hosts with AMX, which before 6.13 outgrow its buffer.

    The host takes the registers back only in full.  UML's programs never use
    the tiles at their end, so zeros will do there.
    """
    restore = "if (ptrace(PTRACE_SETREGSET, pid, NT_X86_XSTATE, &iov) < 0)"
    pad = ("{ static char all[32768]; "
           "iov.iov_base = __builtin_memcpy(all, fp_regs, iov.iov_len); "
           "iov.iov_len = sizeof(all); }\n\t\t")
    source.write_text(source.read_text().replace(restore, pad + restore))


@once
def source() -> Path:
    return cached(SOURCE_PACKAGE, _fetch_source) / "tree"


def _version(tree: Path) -> str:
    makefile = tree / "Makefile"
    numbers = re.findall(r"^(?:VERSION|PATCHLEVEL|SUBLEVEL) = (\d+)$",
                         makefile.read_text() if makefile.is_file() else "",
                         re.MULTILINE)
    if len(numbers) != 3 or not (tree / "arch/um").is_dir():
        raise Error(f"{tree} is not a kernel source tree")
    if (tree / ".config").exists():
        raise Error(f"{tree} has been configured in place, so kbuild cannot "
                    "build it elsewhere; name a clean copy, such as one from "
                    "git worktree")
    return ".".join(numbers)


def _options(recipe: Recipe) -> list[str]:
    configs = Path(__file__).with_name("configs")
    return [line for name in recipe.configs
            for line in (configs / f"{name}.config").read_text().splitlines()
            if line.startswith(("CONFIG_", "# CONFIG_"))]


def _from_source(name: str, users_tree: Path | None) -> Kernel:
    tree = users_tree or source()
    need_plain_path(tree, "the kernel's source")
    recipe = RECIPES[name]
    options = _options(recipe)
    version = _version(tree)

    def make(entry: Path) -> tuple[str, ...]:
        return ("make", "-s", f"-j{CPUS}", "-C", str(tree), f"O={entry}",
                f"ARCH={recipe.arch}", *recipe.settings)

    def build(entry: Path) -> None:
        if NESTED:
            raise Error(f"a test may not build a kernel unannounced; give it the "
                        f"comment '# kernels: {name}'")
        say(f"building the {name} kernel from Linux {version}, which takes "
            "some minutes the first time")
        wanted = entry / "wanted.config"
        wanted.write_text("\n".join(options) + "\n")
        run([*make(entry), f"KCONFIG_ALLCONFIG={wanted}", "allnoconfig"])
        # Kconfig silently drops an option whose dependencies are not met.
        got = (entry / ".config").read_text().splitlines()
        lost = [option for option in options if option not in got]
        if lost and not users_tree:
            raise Error(f"the {name} kernel lacks {' '.join(lost)}")
        run([*make(entry), *([Path(recipe.image).name, "modules"]
                             if recipe.image else ["modules_prepare"])])

    # The user may have edited their tree, which only its make can tell.
    entry = cached(f"{name}-{version}-{digest(str(tree), *options)}", build,
                   refresh=bool(users_tree))
    return Kernel(name, recipe.arch, entry, entry / recipe.image, make(entry))


@once
def get(name: str, tree: Path | None = None) -> Kernel:
    """Return a kernel, fetching or building it unless it is in the cache."""
    need_plain_path(CACHE, "the cache, which DTAB_CACHE sets")
    if name == WITH_BTF:
        return replace(get("6.1"), name=name)
    if name not in stock.CHOICES:
        return _from_source(name, tree)
    entry, make = stock.get(name)
    return Kernel(name, "x86_64", entry, entry / "vmlinuz", make)


def drivers(kernel: Kernel, wanted: list[str]) -> dict[str, bytes]:
    """Return a stock kernel's own modules by file name, in the order to load them."""
    if not wanted:
        return {}
    name = "6.1" if kernel.name == WITH_BTF else kernel.name
    if name not in stock.CHOICES:
        raise Error(f"only Debian's kernels have drivers to load, and {name} is not one")
    return stock.drivers(name, kernel.entry, wanted)
