#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Count the distinct lines of standard input in little memory, with a proved interval.

Needs the package dtab.  Run: seq 1000000 | ./distinct.py
"""

import sys

import dtab


def main() -> None:
    # Sketches that are to be merged need the same function; this one draws a seed of its own.
    sketch = dtab.Distinct(dtab.Function(k=16))
    sketch.add(line.rstrip(b"\r\n") for line in sys.stdin.buffer)
    estimate, low, high, risk = sketch.interval(risk=0.01)
    print(f"{estimate} distinct lines, from {low} to {high} except with a chance of {risk:.2g}")


if __name__ == "__main__":
    main()
