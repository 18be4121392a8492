# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Judge a guest by its kernel log, in console_msg_format=syslog."""

import re
from collections.abc import Iterable

KERN_WARNING = 4

_LINE = re.compile(r"^<(\d+)>\[ *[\d.]+\] (.*)$", re.MULTILINE)

# Never acceptable, at any level, and not during boot either: the first report
# of lockdep or KASAN is also its last.
_FATAL = re.compile(r"\bBUG:|kernel BUG|\bWARNING: (CPU|possible|suspicious)|"
                    r"UBSAN:|\bOops|Kernel panic|invoked oom-killer|"
                    r"kmemleak: \d+ new suspected|blocked for more than|"
                    r"detected stall")

# What any outside module, UML's terminals and a busy host cause.
_HARMLESS = ("loading out-of-tree module taints kernel", "^epollctl add err",
             "hrtimer: interrupt took", "^clocksource: ", "^tsc: ",
             "^TSC found unstable", "^sched: (RT throttling|DL replenish)",
             "Test should be marked slow")


def messages(log: str) -> list[tuple[int, str]]:
    """Return the level and text of each message."""
    return [(int(priority) & 7, text) for priority, text in _LINE.findall(log)]


def plain(log: str) -> str:
    """Strip the log for reading.  A crashed UML leaves one without levels."""
    return "\n".join(text for _, text in messages(log)) or log


def problems(log: str, allowed: Iterable[str] = ()) -> list[str]:
    """List what went wrong; the list is empty only after a complete run."""
    expected = re.compile("|".join((*_HARMLESS, *allowed)))
    found, started, status = [], False, None
    for level, text in messages(log):
        if text == "guest: start":
            started = True
        elif match := re.fullmatch(r"guest: finished with status (\d+)", text):
            status = int(match[1])
            break
        elif _FATAL.search(text) or (started and level <= KERN_WARNING
                                     and not expected.search(text)):
            found.append(f"kernel log: {text}")
    if status is None:
        found.append("the guest never finished")
    elif status:
        found.append(f"the job exited with status {status}")
    return found
