# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Time against k, as SVG: a panel for each key width, on shared log scales."""

import math
from dataclasses import dataclass
from html import escape

from harness.host import Error

from .results import Rows, Spread

WIDTH, HEIGHT = 900, 500
TOP, BOTTOM = 36, 386
PANEL_WIDTH = 370
PANELS = (("random32", "32-bit keys", 66), ("random64", "64-bit keys", 510))
KS = (4, 8, 16, 32, 100, 256, 1000)
GREY = "#666"

# Okabe and Ito's colours, which colour-blind readers can tell apart.
SERIES = (("double", "double tabulation", "#0072b2"),
          ("grid", "grid", "#000"),
          ("word", "word", "#56b4e9"),
          ("clmul", "clmul", "#cc79a7"),
          ("poly", "poly", "#d55e00"),
          ("horner", "Horner, scalar", "#009e73"))
DASHES = {"batch": "none", "call": "6 4"}
SIPHASH_DASHES = "2 3"

Curve = list[tuple[int, Spread]]


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    start: float
    end: float

    def __call__(self, value: float) -> float:
        part = math.log(value / self.low) / math.log(self.high / self.low)
        return round(self.start + part * (self.end - self.start), 1)


def _text(x: float, y: float, text: str, more: str = 'text-anchor="middle"') -> str:
    return f'<text x="{x}" y="{y}" {more}>{escape(text)}</text>'


def _line(points: list[tuple[float, float]], colour: str, width: float = 1,
          dashes: str = "none") -> str:
    path = " ".join(f"{x},{y}" for x, y in points)
    return (f'<polyline points="{path}" fill="none" stroke="{colour}" '
            f'stroke-width="{width}" stroke-dasharray="{dashes}"/>')


def _curve(rows: Rows, prefix: str) -> Curve:
    return [(k, rows[f"{prefix}{k}"]["ns"]) for k in KS if f"{prefix}{k}" in rows]


def _axes(title: str, ks: list[int], x: Scale, y: Scale) -> list[str]:
    middle = (x.start + x.end) / 2
    parts = [_text(middle, TOP - 12, title, 'text-anchor="middle" font-weight="bold"'),
             _text(middle, BOTTOM + 36, "independence, k")]
    for k in ks:
        parts += [_line([(x(k), TOP), (x(k), BOTTOM)], "#e4e4e4"),
                  _text(x(k), BOTTOM + 17, str(k))]
    for power in range(round(math.log10(y.low)), math.floor(math.log10(y.high)) + 1):
        height = y(10 ** power)
        parts += [_line([(x.start, height), (x.end, height)], "#ccc"),
                  _text(x.start - 6, round(height + 4, 1), f"{10 ** power:g}",
                        'text-anchor="end"')]
    return parts


def _draw(curve: Curve, colour: str, dashes: str, x: Scale, y: Scale) -> list[str]:
    parts = [_line([(x(k), y(ns["median"])) for k, ns in curve], colour, 2, dashes)]
    for k, ns in curve:
        parts += [_line([(x(k), y(ns["q1"])), (x(k), y(ns["q3"]))], colour),
                  f'<circle cx="{x(k)}" cy="{y(ns["median"])}" r="2.5" fill="{colour}"/>']
    return parts


def _ring(x: float, y: float) -> str:
    return f'<circle cx="{x}" cy="{y}" r="4" fill="#fff" stroke="{SERIES[0][2]}" stroke-width="2"/>'


def _legend(entries: list[tuple[str, str, str]], height: int) -> list[str]:
    parts = []
    for i, (label, colour, dashes) in enumerate(entries):
        left = PANELS[0][2] + 165 * i
        parts += [_line([(left, height), (left + 26, height)], colour, 2, dashes),
                  _text(left + 32, height + 4, label, 'text-anchor="start"')]
    return parts


def svg(rows: Rows) -> str:
    curves = {(keys, name, mode): curve
              for keys, _, _ in PANELS for name, _, _ in SERIES for mode in DASHES
              if (curve := _curve(rows, f"{keys}/{mode}/{name}:"))}
    if not curves:
        raise Error("the results have no rows over k to plot")
    siphash = {keys: rows[key]["ns"] for keys, _, _ in PANELS
               if (key := f"{keys}/call/siphash-fixed") in rows}
    ks = sorted({k for curve in curves.values() for k, _ in curve})
    times = [*siphash.values(), *(ns for curve in curves.values() for _, ns in curve)]
    y = Scale(10 ** math.floor(math.log10(min(ns["q1"] for ns in times))),
              1.3 * max(ns["q3"] for ns in times), BOTTOM, TOP)

    parts = [_text(-(TOP + BOTTOM) / 2, 16, "ns a key",
                   'text-anchor="middle" transform="rotate(-90)"')]
    for keys, title, left in PANELS:
        x = Scale(ks[0] / 1.2, ks[-1] * 1.2, left, left + PANEL_WIDTH)
        parts += _axes(title, ks, x, y)
        if keys in siphash:
            height = y(siphash[keys]["median"])
            parts.append(_line([(x.start, height), (x.end, height)], GREY, 2, SIPHASH_DASHES))
        for name, _, colour in SERIES:
            for mode, dashes in DASHES.items():
                if (keys, name, mode) in curves:
                    parts += _draw(curves[keys, name, mode], colour, dashes, x, y)
        if (named := f"{keys}/batch/double{keys.removeprefix('random')}") in rows:
            parts.append(_ring(x(100), y(rows[named]["ns"]["median"])))
    parts += _legend([(label, colour, "none") for name, label, colour in SERIES
                      if any(name in key for key in curves)], HEIGHT - 50)
    parts += _legend([("in a batch", GREY, DASHES["batch"]),
                      ("one call each", GREY, DASHES["call"]),
                      ("SipHash-2-4, one call each", GREY, SIPHASH_DASHES)], HEIGHT - 24)
    parts += [_ring(660, HEIGHT - 24),
              _text(672, HEIGHT - 20, "double32, double64 in a batch", 'text-anchor="start"')]
    return "\n".join([
        "<!-- SPDX-License-Identifier: GPL-2.0 OR MIT -->",
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" '
        f'width="{WIDTH}" height="{HEIGHT}" font-family="sans-serif" font-size="13">',
        "<title>Time a key against independence, for tabulation and polynomials</title>",
        f'<rect width="{WIDTH}" height="{HEIGHT}" fill="#fff"/>', *parts, "</svg>\n"])
