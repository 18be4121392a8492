# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Plots the output of tails.c as SVG, and prints its summary as Markdown tables."""

import argparse
import csv
import io
import re
import statistics
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import matplotlib
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

KEYS = 4096
EXPECTED_SAMPLE = KEYS / 16

SETS = {
    "range": "range: 10.0.0.0/20",
    "subnets": "subnets: 10.a.b.c, each below 16",
    "pages": "pages: multiples of 4096",
}
# Colour, width and dashes. Truly random is a broad band, and the rest are drawn over it.
STYLES = {
    "random": ("#c8c8c8", 6, "-"),
    "hash_32": ("#009e73", 1.5, "-."),
    "multiply-shift": ("#d55e00", 1.5, "-"),
    "jhash": ("#cc79a7", 1.5, "--"),
    "simple": ("#e69f00", 1.5, (0, (4, 1))),
    "double32": ("#0050a0", 1.5, "-"),
    "compact32": ("#000000", 1.5, ":"),
}


class Measure(NamedTuple):
    label: str
    of_row: Callable[[dict[str, str]], float]
    digits: int
    ticks: list[float]


MEASURES = [
    Measure("sampler's error, %", lambda r: 100 * abs(int(r["sampled"]) / EXPECTED_SAMPLE - 1),
            1, [0, 10, 20, 30, 40, 50]),
    Measure("probes per insertion", lambda r: int(r["probes"]) / KEYS,
            2, [1, 1.5, 2, 2.5, 3]),
]

# For each key set and hash function, the value under every seed, in order.
Values = dict[tuple[str, str], list[float]]


def collect(rows: list[dict[str, str]], measure: Measure) -> Values:
    values: Values = defaultdict(list)
    for row in rows:
        values[row["keys"], row["hash"]].append(measure.of_row(row))
    return {name: sorted(seen) for name, seen in values.items()}


def tail(values: list[float]) -> tuple[list[float], list[float]]:
    """Points (x, the share of seeds from x on), evenly spread on a logarithmic axis."""
    n = len(values)
    counts = sorted({round(n ** (i / 30)) for i in range(31)} | {n * 9 // 10 + 1})
    return [values[-count] for count in counts], [count / n for count in counts]


def shortened(svg: str) -> str:
    """Drop what no eye can see: digits, empty groups, their names, blanks and repeated styles."""
    svg = re.sub(r' (d|x|y|transform)="[^"]*"',
                 lambda place: re.sub(r"(\.\d)\d+", r"\1", " " + " ".join(place[0].split())), svg)
    svg = re.sub(r'<g id="[^"]*"/>|(?<=<g) id="[^"]*"| transform="rotate\(-0 [^"]*"', "", svg)
    svg = re.sub(r">\s+<", "><", svg)
    styles = list(dict.fromkeys(re.findall(r' style="([^"]*)"', svg)))
    svg = re.sub(r' style="([^"]*)"', lambda style: f' class="s{styles.index(style[1])}"', svg)
    rules = "".join(f"\n.s{i}{{{style}}}" for i, style in enumerate(styles))
    svg = svg.replace("</style>", f"{rules}</style>", 1)
    return re.sub(r"<g>(<path [^>]*/>)</g>", "\\1\n", svg) + "\n"


def draw(results: list[Values], path: Path) -> None:
    figure = Figure(figsize=(10, 6.4), layout=ConstrainedLayoutEngine(hspace=0.08))
    grid = figure.subplots(len(MEASURES), len(SETS), sharey=True, squeeze=False)
    for row, measure, values in zip(grid, MEASURES, results):
        for axes, (keys, title) in zip(row, SETS.items()):
            for name, (colour, width, dashes) in STYLES.items():
                axes.plot(*tail(values[keys, name]), label=name, color=colour,
                          linewidth=width, linestyle=dashes)
            low, *_, high = measure.ticks
            axes.set(yscale="log", xlabel=f"x: {measure.label}", xticks=measure.ticks,
                     xlim=(low - (high - low) / 25, high))
            axes.set_title(title, fontsize="medium")
            axes.minorticks_off()
            axes.tick_params(length=0)
            axes.grid(color="#eeeeee")
        row[0].set_ylabel("share of seeds at x or worse")
    figure.suptitle(" ", fontsize=20)  # room for the legend
    figure.legend(*grid[0][0].get_legend_handles_labels(), loc="upper center",
                  ncol=len(STYLES), frameon=False)
    # The same data gives the same file.
    with matplotlib.rc_context({"svg.hashsalt": "dtab", "svg.fonttype": "none"}):
        figure.savefig(svg := io.StringIO(), format="svg", metadata={"Date": None, "Creator": None})
    path.write_text(shortened(svg.getvalue()))


def print_table(measure: Measure, values: Values) -> None:
    print(f"| {measure.label} | {' | '.join(SETS)} |\n|---{'|---' * len(SETS)}|")
    for name in STYLES:
        cells = []
        for seen in (values[keys, name] for keys in SETS):
            figures = statistics.median(seen), seen[len(seen) * 999 // 1000], seen[-1]
            cells.append(" / ".join(f"{x:.{measure.digits}f}" for x in figures))
        print(f"| {name} | {' | '.join(cells)} |")
    print()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("csv", type=Path)
    parser.add_argument("svg", type=Path)
    args = parser.parse_args()
    rows = list(csv.DictReader(args.csv.read_text().splitlines()))
    results = [collect(rows, measure) for measure in MEASURES]
    draw(results, args.svg)
    print("median / 99.9th percentile / worst\n")
    for measure, values in zip(MEASURES, results):
        print_table(measure, values)


if __name__ == "__main__":
    main()
