# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Put dtab into a kernel's source tree, or bring it up to date there.

Everything is checked before anything is written.  A file is replaced whole, and only if
it differs, so Kbuild redoes little, and a tree of hard links leaves its original alone.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SOURCES = Path("lib/dtab")
HEADERS = Path("include/dtab")
DOCUMENTS = {
    "docs/ABI/sysfs-class-misc-dtab": "Documentation/ABI/testing/sysfs-class-misc-dtab",
    "docs/kernel/dtab.rst": "Documentation/core-api/dtab.rst",
}
# The part of Kbuild that stands in for Kconfig.
OUT_OF_TREE = rb"(?s)# Outside a kernel tree.*?\nendif # KBUILD_EXTMOD\n\n"
# A file of the kernel's, the text that it gains, and a pattern for all that comes before that.
HOOKS = (
    ("lib/Kconfig", 'source "lib/dtab/Kconfig"\n\n', r"(?s:.*)\n(?=endmenu\b)"),
    ("lib/Makefile", "\nobj-$(CONFIG_DTAB) += dtab/\n", r"(?s:.*)\n"),
    ("Documentation/core-api/index.rst", "   dtab\n", r"(?s:.*?)\n   rbtree\n(   \S+\n)*"),
)


class Refusal(Exception):
    """Its message explains it in full."""


def compiled() -> list[Path]:
    """Ask the Kbuild files for their sources, with every option on."""
    options = re.findall(r"(?m)^config (\w+)", (ROOT / "Kconfig").read_text())
    objects = subprocess.run(
        ["make", "-s", "-f", "Kbuild", "-f", "kunit/Kbuild", "-f", "-", "objects",
         *(f"CONFIG_{option}=y" for option in (*options, "DEBUG_INFO_BTF"))],
        input="objects: ; @echo $(dtab-y) $(addprefix kunit/,$(dtab_kunit-y))",
        cwd=ROOT, env={"PATH": os.environ.get("PATH", os.defpath)},
        stdout=subprocess.PIPE, text=True, check=True).stdout
    return [Path(name).with_suffix(".c") for name in objects.split()]


def with_includes(sources: list[Path]) -> set[Path]:
    """Add the headers of ours that the sources reach."""
    found, waiting = set(), list(sources)
    while waiting:
        name = waiting.pop()
        if name not in found:
            found.add(name)
            for local, public in re.findall(r'(?m)^#\s*include (?:"(.+?)"|<dtab/(.+?)>)',
                                            (ROOT / name).read_text("utf-8")):
                waiting.append(Path(os.path.normpath(name.parent / local)) if local
                               else HEADERS / public)
    return found


def our_files() -> dict[Path, bytes]:
    """Map each path in the tree to its content.  Kconfig is first, as it marks the folder ours."""
    names = [*map(Path, ("Kconfig", "Kbuild", "kunit/Kbuild", "kunit/.kunitconfig")),
             *sorted(with_includes(compiled()))]
    files = {name if name.parent == HEADERS else SOURCES / name: (ROOT / name).read_bytes()
             for name in names}
    files[SOURCES / "Kbuild"] = re.sub(OUT_OF_TREE, b"", files[SOURCES / "Kbuild"])
    return files | {Path(to): (ROOT / name).read_bytes() for name, to in DOCUMENTS.items()}


def hooked_files(tree: Path) -> dict[Path, bytes]:
    """Return the new content of each of the kernel's files that lacks its hook."""
    files = {}
    for name, hook, before in HOOKS:
        text = (tree / name).read_bytes()
        if hook.encode().split() not in (line.split() for line in text.splitlines()):
            place = re.match(before.encode(), text)
            if not place:
                raise Refusal(f"cannot tell where in {tree / name} to put the line "
                              f"'{hook.strip()}'; add it yourself, and run this again")
            files[Path(name)] = place[0] + hook.encode() + text[place.end():]
    return files


def git_rules(tree: Path) -> dict[Path, bytes]:
    """Linux ignores names with a leading dot, and not every tree excepts .kunitconfig."""
    rules = tree / ".gitignore"
    if not rules.exists() or b"!.kunitconfig" in rules.read_bytes().splitlines():
        return {}
    return {SOURCES / "kunit/.gitignore":
            b"# SPDX-License-Identifier: GPL-2.0 OR MIT\n!.gitignore\n!.kunitconfig\n"}


def check(tree: Path) -> None:
    if not tree.is_dir():
        raise Refusal(f"TREE={tree} is not a directory")
    for name in "Makefile", "lib/siphash.c", *(hook[0] for hook in HOOKS):
        if not (tree / name).is_file():
            raise Refusal(f"TREE={tree} is not the top of a kernel's whole source: "
                          f"it has no {name}")
    version = re.findall(rb"(?m)^(?:VERSION|PATCHLEVEL) = (\d+)$", (tree / "Makefile").read_bytes())
    if tuple(map(int, version)) < (6, 1):
        raise Refusal(f"dtab needs Linux 6.1 or later, and TREE={tree} is not that")

    sources, headers = tree / SOURCES, tree / HEADERS
    # A whole checkout may hold its owner's work, so it is not for us to delete.
    if sources.is_symlink() or headers.is_symlink() or (sources / "dkms.conf").exists():
        raise Refusal(f"{tree} holds a whole checkout of dtab or a link to one, as the recipe of "
                      "1.2.0 left it. Save any changes of yours, remove it, and run this again:\n"
                      f"  rm -rf {shlex.join(map(str, (sources, headers)))}")
    kconfig = sources / "Kconfig"
    if not (kconfig.is_file() and b"\nconfig DTAB\n" in kconfig.read_bytes()):
        for folder in sources, headers:
            if folder.exists() and any(folder.iterdir()):
                raise Refusal(f"{folder} exists, but {kconfig} is not dtab's; move it away")


def write(path: Path, content: bytes) -> bool:
    """Return whether the file changed."""
    if path.exists() and path.read_bytes() == content:
        return False
    path.parent.mkdir(parents=True, exist_ok=True)
    new = path.with_name(f".{path.name}.new")
    try:
        new.write_bytes(content)
        if path.exists():
            shutil.copymode(path, new)
        new.replace(path)
    finally:
        new.unlink(missing_ok=True)
    return True


def remove_others(tree: Path, files: dict[Path, bytes]) -> None:
    """Remove the sources that dtab no longer has.  What a build made stays."""
    for folder in SOURCES, HEADERS:
        for path in sorted((tree / folder).rglob("*"), reverse=True):
            if path.is_dir():
                if not any(path.iterdir()):
                    path.rmdir()
            elif re.fullmatch(r"Kbuild|Kconfig|[^.]+\.[chS]", path.name) \
                    and path.relative_to(tree) not in files:
                path.unlink()
                print(f"dtab: removed {path}")


def main() -> None:
    try:
        if len(sys.argv) != 2 or not sys.argv[1]:
            raise Refusal("name the kernel's source, as in: make kernel-tree TREE=~/linux")
        # Not every shell expands the tilde in TREE=~/linux.
        tree = Path(os.path.expanduser(sys.argv[1]))
        check(tree)
        files = our_files() | git_rules(tree) | hooked_files(tree)
        written = sum(write(tree / name, content) for name, content in files.items())
        remove_others(tree, files)
    except (Refusal, OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"dtab: {error}")
    print(f"dtab: {tree} is up to date; files written: {written}")


if __name__ == "__main__":
    main()
