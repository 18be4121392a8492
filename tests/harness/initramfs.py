# SPDX-License-Identifier: GPL-2.0 OR MIT
"""A guest's root file system, packed without root and without compression."""

import re
import stat
from pathlib import Path, PurePosixPath

from .host import Error, execute


class Initramfs:
    def __init__(self) -> None:
        self._files: dict[PurePosixPath, bytes] = {}

    def add(self, name: str, content: bytes) -> None:
        self._files[PurePosixPath("/", name)] = content

    def copy(self, name: str, path: Path) -> None:
        """Add a host file, with the shared libraries that it needs."""
        try:
            content = path.read_bytes()
        except OSError as error:
            raise Error(f"cannot read {path}: {error.strerror}") from error
        self.add(name, content)
        if content.startswith(b"\x7fELF"):
            for library in re.findall(r"(/\S+) \(0x",
                                      execute(["ldd", path]).output):
                self.add(library, Path(library).read_bytes())

    def pack(self) -> bytes:
        """Return the archive, in the "newc" format of cpio."""
        directories = {PurePosixPath(name)
                       for name in ("/dev", "/proc", "/sys", "/tmp")}
        directories.update(*(name.parents for name in self._files))
        entries = [(str(name), stat.S_IFDIR | 0o1777, b"")
                   for name in sorted(directories)]
        entries += [(str(name), stat.S_IFREG | 0o755, content)
                    for name, content in self._files.items()]
        archive = bytearray()
        for inode, (name, mode, content) in enumerate(
                [*entries, ("TRAILER!!!", 0, b"")], 1):
            path = name.encode() + b"\0"
            fields = (inode, mode, 0, 0, 1, 0, len(content), 0, 0, 0, 0,
                      len(path), 0)
            header = b"070701" + b"%08x" * len(fields) % fields
            for part in (header + path, content):
                archive += part
                archive += bytes(-len(archive) % 4)
        return bytes(archive)
