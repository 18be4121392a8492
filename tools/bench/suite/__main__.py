# SPDX-License-Identifier: GPL-2.0 OR MIT
"""What "make bench" and "make bench-page" run."""

import argparse
import sys

from harness.host import BUILD, ROOT, Error, say, stop_on_signals

from . import measure, plot, results, tables

LATEST = BUILD / "bench.json"
PAGE = ROOT / "docs/performance.md"


def _run(options: argparse.Namespace) -> None:
    taken = measure.run(options.parts, options.rounds)
    LATEST.write_text(results.dumps(taken))
    figures = tables.summarize(taken)
    for name, text in tables.sections(figures, results.Rows(figures)).items():
        if text:
            print(f"## {name}\n\n{text}")
    print("A figure with × is a ratio of times; the others are in ns.")
    say(f"wrote {LATEST}")


def _page(_options: argparse.Namespace) -> None:
    figures = tables.summarize(results.load(LATEST))
    rows = results.Rows(figures)
    picture = plot.svg(rows)
    # Only the plot shows quartiles.
    for key, row in rows.items():
        if key not in rows.seen:
            row["ns"] = {"median": row["ns"]["median"]}
    made = tables.sections(figures, rows)
    if not all(made.values()):
        raise Error(f"{LATEST} has only some parts; run make bench without PARTS")
    figures["rows"] = [row for key, row in rows.items() if key in rows.seen]
    for path, text in {PAGE: tables.fill(PAGE.read_text(), made), PAGE.with_suffix(".svg"): picture,
                       PAGE.with_suffix(".json"): results.dumps(figures)}.items():
        path.write_text(text)
        say(f"wrote {path.relative_to(ROOT)}")


def _parts(text: str) -> list[str]:
    parts = text.replace(",", " ").split()
    if not parts or set(parts) - set(measure.PARTS):
        raise argparse.ArgumentTypeError(f"the parts are {', '.join(measure.PARTS)}")
    return parts


def _rounds(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= 99:
        raise argparse.ArgumentTypeError("there are 1 to 99 rounds")
    return int(text)


def main() -> int:
    stop_on_signals()
    parser = argparse.ArgumentParser(prog="make bench")
    commands = parser.add_subparsers(required=True)
    command = commands.add_parser("run")
    command.set_defaults(action=_run)
    command.add_argument("--parts", type=_parts, default=list(measure.PARTS))
    command.add_argument("--rounds", type=_rounds, default=21)
    commands.add_parser("page").set_defaults(action=_page)
    options = parser.parse_args()
    try:
        options.action(options)
    except Error as error:
        say(str(error))
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
