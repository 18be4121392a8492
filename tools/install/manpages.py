# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Write a section 3 page for each kernel-doc comment in the public headers.

The kernel's own converter would do, but it comes only with the kernel source.
"""

import argparse
import re
import sys
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

_DECLARATION = (r"#define [^)]*\)|static (?:__always_)?inline [^)]*\)"
                r"|(?:struct|enum) \w+ \{.*?^\};|[^;]*;")
_MARKUP = re.compile(r"(?P<call>\w+)\(\)|@(?P<argument>\w+)|%(?P<constant>\w+)"
                     r"|&(?P<type>(?:struct |enum )?\w+(?:\.\w+)?)")
_EVERYWHERE = "The kernel, and programs linked with \\fB\\-ldtab\\fP."
_INLINE = "The kernel, BPF programs and programs; it needs no library."
_PROGRAMS = "Programs linked with \\fB\\-ldtab\\fP only."
_BPF = "BPF programs only."
_HEADERS = {"bpf.h": _BPF, "file.h": _PROGRAMS, "flow.h": _INLINE, "range.h": _INLINE,
            "salt.h": _EVERYWHERE, "sketch_bpf.h": _BPF,
            "sketch_libbpf.h": "Programs linked with \\fB\\-ldtab \\-lbpf\\fP only."}
_CONDITIONS = {"#ifdef __KERNEL__": "The kernel only.", "#ifndef __KERNEL__": _PROGRAMS,
               "#else": _PROGRAMS}


@dataclass(frozen=True)
class Entry:
    name: str
    summary: str
    members: list[tuple[str, str]]
    paragraphs: list[str]
    declaration: str
    header: str
    where: str


def parse(header: Path) -> Iterator[Entry]:
    source = header.read_text()
    for match in re.finditer(rf"^/\*\*\n(.*?)\n \*/\n({_DECLARATION})",
                             source, re.MULTILINE | re.DOTALL):
        head, *paragraphs = re.sub(r"(?m)^ \* ?", "", match[1]).split("\n\n")
        title, *members = (" ".join(part.split())
                           for part in head.split("\n@"))
        name, summary = title.split(" - ", 1)
        directive = re.findall(r"(?m)^#(?:if|else|endif).*",
                               source[:match.start()])[-1]
        yield Entry(name.split()[-1].removesuffix("()"), summary,
                    [member.partition(": ")[::2] for member in members],
                    paragraphs,
                    re.sub(r"(?s)^(static .*)", r"\1;", match[2]).replace(" DTAB_KFUNC", ""),
                    header.name,
                    _HEADERS.get(header.name, _CONDITIONS.get(directive, _EVERYWHERE)))


def _escape(text: str) -> str:
    return re.sub(r"(?m)^(?=[.'])", r"\\&", text.replace("\\", "\\e"))


def _font(match: re.Match[str]) -> str:
    font = "I" if match["argument"] else "B"
    return (f"\\%\\f{font}{match[match.lastgroup or 0]}\\fP"
            + ("()" if match["call"] else ""))


def _prose(text: str) -> str:
    """Set one sentence a line, with true minus signs and the markup's fonts."""
    text = re.sub(r"(?<![\w)])-", r"\\-", _escape(" ".join(text.split())))
    return _MARKUP.sub(_font, re.sub(r"(?<=\.) ", "\n", text))


def _summary(text: str) -> str:
    return re.sub(r"[&%]", "", _escape(text))


def _prototype(text: str) -> str:
    """Break it between arguments, to fit a terminal of 80 columns."""
    arguments = [" ".join(part.split()).replace(" ", "~") for part in text.split(",")]
    return textwrap.fill(", ".join(arguments), 72, subsequent_indent=" " * 8,
                         break_long_words=False).replace("~", " ")


def render(entry: Entry, names: set[str], version: str, date: str) -> str:
    is_type = entry.declaration.endswith("};")
    lines = ['.\\" SPDX-License-Identifier: GPL-2.0 OR MIT',
             f'.TH {entry.name.upper()} 3 {date} "dtab {version}"', ".ad l",
             ".SH NAME", f"{entry.name} \\- {_summary(entry.summary)}",
             ".SH SYNOPSIS", ".nf", f".B #include <dtab/{entry.header}>", "",
             _escape(entry.declaration.expandtabs(4) if is_type
                     else _prototype(entry.declaration)),
             ".fi", ".SH DESCRIPTION",
             _prose(f"{entry.name}{'' if is_type else '()'}: {entry.summary}.")]
    for name, text in entry.members:
        lines += [".TP", f".I {name}", _prose(text)]
    for text in entry.paragraphs:
        lines += [".SH RETURN VALUE" if text.startswith("Return:") else ".PP",
                  _prose(re.sub(r"^Return: (.)", lambda m: m[1].upper(), text))]
    if not is_type:
        lines += [".SH AVAILABILITY", entry.where]
        if entry.where == _EVERYWHERE and re.search(r"\bu(32|64)\b",
                                                    entry.declaration):
            lines += ["In programs, \\fBu32\\fP and \\fBu64\\fP stand for",
                      "\\fBuint32_t\\fP and \\fBuint64_t\\fP."]
    related = names & set(re.findall(r"\w+", repr(entry))) - {entry.name}
    lines += [".SH SEE ALSO", ",\n".join(
        f".BR \\%{name} (3)" for name in [*sorted(related), "libdtab"])]
    return "\n".join(lines) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("overview", type=Path,
                        help="libdtab.3, whose date the pages take")
    parser.add_argument("version")
    parser.add_argument("directory", type=Path)
    parser.add_argument("headers", type=Path, nargs="+")
    options = parser.parse_args()

    date = re.findall(r"(?m)^\.TH \S+ 3 (\S+)", options.overview.read_text())[0]
    entries = [entry for header in options.headers for entry in parse(header)]
    if len(entries) != sum(header.read_text().count("/**\n")
                           for header in options.headers):
        sys.exit("a kernel-doc comment is not followed by its declaration")
    for entry in entries:
        (options.directory / f"{entry.name}.3").write_text(render(
            entry, {other.name for other in entries}, options.version, date))


if __name__ == "__main__":
    main()
