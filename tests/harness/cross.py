# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Compilers and libraries for the programs of other architectures."""

from dataclasses import dataclass
from pathlib import Path

from . import packages
from .host import Unavailable, cached

LIBRARIES = ["libsodium-dev", "libxxhash-dev", "zlib1g-dev", "libzstd-dev"]


@dataclass(frozen=True)
class Target:
    name: str  # Debian's
    triplet: str
    emulator: str

    @property
    def compiler(self) -> str:
        return f"{self.triplet}-gcc"

    @property
    def packages(self) -> list[str]:
        return [f"gcc-{self.triplet}", f"libc6-dev-{self.name}-cross"]

    def library_flags(self) -> tuple[str, str]:
        """Unpack what libdtab and the command need.  Return its -I and its -L option."""
        root = cached(f"libraries-{len(LIBRARIES)}-{self.name}", self._unpack)
        return f"-I{root}/usr/include", f"-L{next(root.glob('usr/lib/*/libsodium.a')).parent}"

    def _unpack(self, into: Path) -> None:
        packages.unpack(LIBRARIES, into, self.name)


ARM64 = Target("arm64", "aarch64-linux-gnu", "qemu-aarch64")
ARMEL = Target("armel", "arm-linux-gnueabi", "qemu-arm")
I386 = Target("i386", "i686-linux-gnu", "qemu-i386")
S390X = Target("s390x", "s390x-linux-gnu", "qemu-s390x")

# By a kernel's ARCH: the target of its programs, unless it runs this machine's,
# and that of its 32-bit programs.
FOREIGN = {"arm64": ARM64, "i386": I386, "s390": S390X}
NARROW = {"arm64": ARMEL, "i386": I386, "x86_64": I386}


def narrow(arch: str) -> Target:
    if arch not in NARROW:
        raise Unavailable(f"the {arch} kernel runs no 32-bit programs")
    return NARROW[arch]
