# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Compile the core, tools/lib and tools/python/binding into the extension dtab._core.

libsodium is linked statically where that is possible, so that a wheel needs nothing
installed.  A distribution sets DTAB_SHARED_SODIUM=1 to use its shared library instead.
"""

import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from glob import glob
from pathlib import Path
from tempfile import TemporaryDirectory

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import LinkError, PlatformError


def files(*patterns: str) -> list[str]:
    return sorted(name for pattern in patterns for name in glob(pattern, recursive=True))


# The ready-made functions have no seed, so the package does not offer them.
LIBRARY = [name for name in files("dtab_core.c", "core/**/*.c", "tools/lib/**/*.c")
           if name != "tools/lib/ready.c"]
BINDING = files("tools/python/binding/*.c")
HEADERS = files("dtab_core.h", "core/**/*.h", "include/**/*.h", "tools/lib/**/*.h",
                "tools/python/binding/*.h")

# The core is kernel code, so it gets the dialect and the -O2 of tools/mk/tools.mk.  Hidden
# symbols keep it apart from any libdtab in the same process.
FLAGS = ["-D_GNU_SOURCE", "-D_FILE_OFFSET_BITS=64", "-Itools/lib/shim", "-Iinclude", "-I.",
         "-std=gnu11", "-O2", "-fno-strict-aliasing", "-pthread", "-fvisibility=hidden"]
LINK_FLAGS = ["-pthread", "-Wl,--exclude-libs,ALL", "-Wl,-z,now"]

NEEDED = {"stdlib.h": "a C compiler: apt install gcc libc6-dev (Fedora: gcc)",
          "Python.h": "Python's headers: apt install python3-dev (Fedora: python3-devel)",
          "sodium.h": "libsodium's headers: apt install libsodium-dev (Fedora: libsodium-devel)"}


def version() -> str:
    header = Path("include/dtab/types.h").read_text(encoding="utf-8")
    return str(re.findall(r'#define DTAB_VERSION\s+"(.*)"', header)[0])


class Build(build_ext):  # type: ignore[misc]
    """Names what is missing, compiles on every processor, and redoes only what has changed."""

    def ask_compiler(self, *arguments: str) -> str | None:
        try:
            return subprocess.run([*self.compiler.compiler_so, *arguments], input="", text=True,
                                  capture_output=True, check=True).stdout
        except (OSError, subprocess.CalledProcessError):
            return None

    def check_headers(self) -> None:
        paths = [f"-I{path}" for path in self.include_dirs]
        for header, remedy in NEEDED.items():
            if self.ask_compiler(*paths, "-include", header, "-E", "-xc", "-") is None:
                raise PlatformError(f"dtab needs {remedy}")

    def compile(self, source: str) -> str:
        target = Path(self.compiler.object_filenames([source], output_dir=self.build_temp)[0])
        newest = max(map(os.path.getmtime, [source, "setup.py", *HEADERS]))
        if self.force or not target.exists() or target.stat().st_mtime < newest:
            self.compiler.compile([source], output_dir=self.build_temp, extra_postargs=FLAGS)
        return str(target)

    def static_sodium(self) -> str | None:
        if os.environ.get("DTAB_SHARED_SODIUM") == "1":
            return None
        found = (self.ask_compiler("-print-file-name=libsodium.a") or "").strip()
        places = [*(f"{directory}/libsodium.a" for directory in self.library_dirs), found]
        return next((place for place in places if os.path.isfile(place)), None)

    def link(self, objects: list[str], target: str, sodium: str) -> None:
        # A new file, since a running program may have the old one mapped.
        Path(target).parent.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(dir=Path(target).parent) as scratch:
            self.compiler.link_shared_object(objects, f"{scratch}/new",
                                             extra_postargs=[sodium, *LINK_FLAGS])
            os.replace(f"{scratch}/new", target)

    def build_extension(self, extension: Extension) -> None:
        self.check_headers()
        with ThreadPoolExecutor(self.parallel or len(os.sched_getaffinity(0))) as pool:
            objects = list(pool.map(self.compile, extension.sources))
        target = self.get_ext_fullpath(extension.name)
        if archive := self.static_sodium():
            try:
                return self.link(objects, target, archive)
            except LinkError:
                self.warn(f"{archive} cannot go into a shared object; using libsodium.so")
        self.link(objects, target, "-lsodium")


if sys.platform != "linux":
    sys.exit("dtab needs Linux")

setup(name="dtab",
      version=version(),
      description="Provably k-independent hashing, samples, shards and sketches",
      long_description=Path("docs/python.md").read_text(encoding="utf-8"),
      long_description_content_type="text/markdown",
      classifiers=["Operating System :: POSIX :: Linux", "Programming Language :: Python :: 3",
                   "Programming Language :: Python :: Implementation :: CPython",
                   "Typing :: Typed"],
      python_requires=">=3.10",
      extras_require={"numpy": ["numpy"]},
      license="GPL-2.0-only OR MIT",
      license_files=["COPYING", "LICENSES/*.txt", "tools/python/libsodium-licence.txt"],
      package_dir={"": "tools/python"},
      packages=["dtab"],
      package_data={"dtab": ["py.typed", "*.pyi"]},
      include_package_data=False,
      ext_modules=[Extension("dtab._core", LIBRARY + BINDING, depends=HEADERS)],
      cmdclass={"build_ext": Build},
      options={"build": {"build_base": "build/setuptools"}})
