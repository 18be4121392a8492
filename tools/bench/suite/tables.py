# SPDX-License-Identifier: GPL-2.0 OR MIT
"""The results as Markdown tables, and their places in a page."""

import re
from collections.abc import Iterable

from harness.host import Error

from .results import Results, Row, Rows, brief
from .salts import RIVALS

MODES = ("call", "latency", "batch", "crowded", "cold")
# The plot has some of these, and "dtab bench" has all.
UNLISTED = ("loads", "double-d35", "double:", "horner-", "recursive", "multiplier", "clmul-256",
            "clmul-128", "clmul-plain")
# The first of these that ran on the same keys is what a row is divided by.
BASELINES = ("siphash-fixed", "siphash", "siphash-sodium", "library", "mawk", "sort", "empty")


def _number(value: float) -> str:
    return f"{value:.2f}" if value < 10 else f"{value:.1f}" if value < 100 \
        else f"{value:.0f}"


def _size(count: float) -> str:
    for unit in "B", "KiB", "MiB", "GiB":
        if count < 1000:
            break
        count /= 1024
    return f"{count:.3g} {unit}"


def _baseline(rows: Rows, key: str) -> Row | None:
    """SipHash has no batches, so its calls stand in."""
    place, _, name = key.rpartition("/")
    names = [RIVALS[name]] if ":any" in place and name in RIVALS else BASELINES
    return next((rows[key] for name in names
                 for key in (f"{place}/{name}", f"{place.replace('/batch', '/call')}/{name}")
                 if key in rows), None)


def summarize(results: Results) -> Results:
    """Turn the rounds of a run into the figures that the tables are made of."""
    rows = Rows(results)
    summary = results.copy()
    summary["rows"] = [brief(row, _baseline(rows, key)) for key, row in rows.items()]
    return summary


def _cell(rows: Rows, key: str) -> str:
    """A baseline shows its time, and the other rows their ratio to it."""
    if key not in rows:
        return ""
    row = rows[key]
    if key.startswith(("tables:kib", "lines:kib")):
        return _size(1024 * row["ns"]["median"])
    if key.startswith(("first:", "kernel:module/")):
        return f"{_number(row['ns']['median'] / 1e6)} ms"
    return f"{_number(row['relative'])}×" if "relative" in row else _number(row["ns"]["median"])


def _table(head: list[str], body: Iterable[list[str]], text_columns: int = 1) -> str:
    """Leave out empty columns, and pad the rest to read well as text too."""
    lines = list(body)
    kept = [i for i in range(len(head)) if any(line[i] for line in lines)]
    if len(kept) < 2:
        return ""
    width = {i: max(3, *(len(line[i]) for line in (head, *lines))) for i in kept}
    rule = ["-" * width.get(i, 0) if i < text_columns
            else ":".rjust(width.get(i, 0), "-") for i in range(len(head))]
    return "".join(
        "| " + " | ".join(line[i].ljust(width[i]) if i < text_columns
                          else line[i].rjust(width[i]) for i in kept) + " |\n"
        for line in (head, rule, *lines))


def _grid(rows: Rows, columns: dict[str, str],
          ks: tuple[str, ...] = ("", "100")) -> str:
    """A line for each contestant at these k, a column for each KEYS/MODE."""
    names = dict.fromkeys(
        name for place, _, name in (key.rpartition("/") for key in rows)
        if place in columns.values()
        and name.partition(":")[2] in ks and not name.startswith(UNLISTED))
    body = []
    for name in names:
        keys = [f"{place}/{name}" for place in columns.values()]
        if any(cells := [_cell(rows, key) for key in keys]):
            body.append([f"`{name}`", *cells])
    return _table(["", *columns], body)


def _modes(keys: str, label: str = "") -> dict[str, str]:
    return {f"{label} {mode}".strip(): f"{keys}/{mode}" for mode in MODES}


def _sweep(rows: Rows) -> str:
    columns = {f"`{name}` {mode}": f"{keys}/{mode}/{name}"
               for keys, name in (("random32", "grid"), ("random32", "poly"),
                                  ("random64", "word"), ("random64", "clmul"))
               for mode in ("call", "batch")}
    return _table(["k", *columns],
                  ([str(k), *(_cell(rows, f"{place}:{k}") for place in columns.values())]
                   for k in (4, 8, 16, 32, 256, 1000, 65535)))


def _widths(rows: Rows) -> str:
    columns = {f"k = {k}, {mode}": (mode, k)
               for mode in ("call", "batch") for k in (8, 16, 31, 100)}
    lines = ([f"`{name}`", *(_cell(rows, f"random64/{mode}/{name}:{k}")
                             for mode, k in columns.values())]
             for name in ("clmul", "multiplier-512", "clmul-256", "multiplier-256", "clmul-128",
                          "clmul-plain"))
    return _table(["", *columns], (line for line in lines if any(line[1:])))


def _salts(rows: Rows, where: str) -> str:
    return _grid(rows, {f"{size} B, {mode}": f"salt-{where}:fixed{size}/{mode}"
                        for size in (12, 40) for mode in ("call", "latency", "crowded")})


def _salt_lengths(rows: Rows) -> str:
    def cells(where: str, ours: str) -> list[str]:
        found = sorted((rows[name]["relative"], size[1]) for name in rows
                       if (size := re.fullmatch(rf"salt-{where}:any(\d+)/call/{ours}", name)))
        return [f"{_number(share)}× at {size} B" for share, size in found] or ["", ""]

    return _table(["", "UML, best", "UML, worst", "a program, best", "a program, worst"],
                  ([f"`{ours}` against `{rival}`", *cells("kernel", ours), *cells("program", ours)]
                   for ours, rival in RIVALS.items()))


def _hardware(results: Results) -> str:
    hardware = results["hardware"]
    caches = ", ".join(f"{_size(size)} of L{level}" for level, size
                       in enumerate(hardware["cache_bytes"], 1) if size)
    return (f"{hardware['cpu']}, {hardware['machine']}, {hardware['cpus']} processors; "
            f"{caches or 'caches unknown'};\n"
            f"transparent huge pages: {hardware['huge_pages']}; {hardware['compiler']}; "
            f"dtab {results['version']}; {results['rounds']} rounds.\n")


def sections(results: Results, rows: Rows) -> dict[str, str]:
    return {
        "hardware": _hardware(results),
        "random32": _grid(rows, _modes("random32") | {"IPv4 call": "ipv4/call",
                                                      "IPv4 batch": "ipv4/batch"}),
        "random64": _grid(rows, _modes("random64")),
        "strings": _grid(rows, {"words": "words/call", "13 B": "bytes13/call",
                                "13 B, batch": "bytes13/batch", "128 B": "bytes128/call",
                                "1 KiB": "bytes1024/call"}, ks=("", "100", "16", "8")),
        "widths": _widths(rows),
        "sweep": _sweep(rows),
        "kernel": _grid(rows, _modes("kernel:random32") | {"IPv4 call": "kernel:ipv4/call"}),
        "kernel64": _grid(rows, {"64-bit call": "kernel:random64/call",
                                 "16 B": "kernel:bytes16/call", "1 KiB": "kernel:bytes1024/call",
                                 "adding to a sketch": "kernel:distinct/call"}),
        "salt-kernel": _salts(rows, "kernel"),
        "salt-program": _salts(rows, "program"),
        "salt-lengths": _salt_lengths(rows),
        "start": _grid(rows, {"a program's first function": "first:function/build",
                              "loading the module": "kernel:module/load"}),
        "stretches": _grid(rows, {f"k = {k}": f"stretch:k{k}/longest"
                                  for k in (100, 1000, 65536)}),
        "xdp": _grid(rows, {f"{label}, {how}": f"xdp-{accelerator}:{frame}"
                            for accelerator, how in (("kvm", "KVM"), ("tcg", "emulated"))
                            for frame, label in (("ipv4", "IPv4"), ("ipv6", "tagged IPv6"))}),
        "tables": _grid(rows, {"sample": "tables:time/sample", "shard": "tables:time/shard",
                               "shard's memory": "tables:kib/shard",
                               "at ten times the rows": "tables:kib10/shard"}),
        "sketches": _grid(rows, {f"{sketch}, {mode}": f"sketch:{sketch}/{mode}"
                                 for sketch in ("distinct", "counts") for mode in ("call", "batch")}
                          ),
        "worst": _grid(rows, {"longest paths": "sketch:worst/deepest",
                              "random places": "sketch:worst/random"}),
        "lines": _grid(rows, {"ns a line": "lines:time/all", "memory": "lines:kib/all",
                              "at a tenth of the lines": "lines:kib/tenth"}),
        "command": _grid(rows, {"ns a key": "command:random32/batch"}),
        "python": _grid(rows, {"`word`, k = 100": "python:word100/batch",
                               "`clmul`, k = 8": "python:clmul8/batch",
                               "`word`, k = 8, strings": "python:word8/strings"}),
    }


def fill(page: str, made: dict[str, str]) -> str:
    """Replace what stands between <!-- bench: NAME --> and <!-- end -->."""
    def section(match: re.Match[str]) -> str:
        if match[1] not in made:
            raise Error(f"no section {match[1]!r} among {', '.join(made)}")
        return f"<!-- bench: {match[1]} -->\n\n{made[match[1]]}\n<!-- end -->"

    return re.sub(r"<!-- bench: (\S+) -->(?:(?!<!--).)*<!-- end -->", section, page,
                  flags=re.DOTALL)
