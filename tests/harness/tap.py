# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Read TAP, and KUnit's nested form of it, trusting nothing left unsaid."""

import re
from dataclasses import dataclass, field

_RESULT = re.compile(r"( *)(not )?ok\b *(\d*)[ -]*(.*)")
_PLAN = re.compile(r"( *)1\.\.(\d+)\s*(#.*)?")
_SKIP = re.compile(r"(^|\s)#\s*skip", re.IGNORECASE)


@dataclass
class Tally:
    passed: int = 0
    failed: list[str] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    details: str = ""  # shown if anything failed

    def add(self, other: "Tally") -> None:
        self.passed += other.passed
        self.failed += other.failed
        self.skipped += other.skipped

    def __str__(self) -> str:
        skipped = f", {len(self.skipped)} skipped" if self.skipped else ""
        return f"{self.passed} passed, {len(self.failed)} failed{skipped}"


@dataclass
class _Level:
    planned: int | None = None
    seen: int = 0
    failed: bool = False


def parse(text: str) -> Tally:
    """Count the innermost results.  A broken or missing plan is a failure."""
    tally = Tally(details=text)
    levels: dict[int, _Level] = {}

    def close(indent: int) -> list[_Level]:
        closed = [levels.pop(i) for i in list(levels) if i > indent]
        for level in closed:
            if level.planned not in (None, level.seen):
                tally.failed.append(f"planned {level.planned} tests, "
                                    f"ran {level.seen}")
        return closed

    for line in text.splitlines():
        if line.startswith("Bail out!"):
            tally.failed.append(line)
        elif plan := _PLAN.fullmatch(line):
            level = levels.setdefault(len(plan[1]), _Level())
            if level.planned is not None:
                tally.failed.append(f"a second plan: {line.strip()}")
            level.planned = int(plan[2])
            if not plan[1] and not level.planned and _SKIP.search(line):
                tally.skipped.append(line)
        elif result := _RESULT.fullmatch(line):
            indent, failed, number, name = result.groups()
            inner = [level for level in close(len(indent)) if level.seen]
            level = levels.setdefault(len(indent), _Level())
            level.seen += 1
            level.failed |= bool(failed)
            if number and int(number) != level.seen:
                tally.failed.append(f"out of sequence: {line.strip()}")
            elif failed and not any(level.failed for level in inner):
                tally.failed.append(name or line.strip())
            elif not inner and _SKIP.search(name):
                tally.skipped.append(name)
            elif not inner:
                tally.passed += 1

    if levels.get(0, _Level()).planned is None:
        tally.failed.append("printed no plan")
    close(-1)
    if not (tally.passed or tally.failed or tally.skipped):
        tally.failed.append("ran no test")
    return tally
