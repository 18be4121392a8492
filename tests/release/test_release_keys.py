# SPDX-License-Identifier: GPL-2.0 OR MIT
# packages: git
"""Whatever file and flags an earlier release's command read without an error, it reads alike."""

import random
import re
import subprocess
import tempfile

import pytest
from command import PLAIN

from harness import release

FILES = 700

NUMBERS = ["7", "12", "345", "0x1f", "192.0.2.7", "007", "+5", '"8"', "'9'", '="010"', " 6 "]
ODD = ["", "x", "id", "ID", "a b", "-", "1.5", "234", '"', '"a', 'b"', '"a,b"', '"a""b"', '"a\nb"',
       "#", "#1", "# c", "#N/A", "7 # c", "\u00a0", "\u00e9", "e\u0301", "\ufeff7", "2001:db8::1",
       "4294967296", "{", "a|b", "a;b", "a,b", "a\tb", "\x1a", "08:00:01,121",
       "\\", "a\\", "\\N", '"a\\"b"', '"a\\"', '"a\\\\"', "NULL"]
HEADERS = [["id", "n", "m"], ["n", "id", "m"], ["m", "n", "id"], ["#id", "n", "m"],
           ["#", "id", "n"], ['"n"', ' "id"', "m"], ["#Fields:", "id", "n"], ["ID", "id", "n"]]
TITLES = ["", "# note", "sep=;", "sep=,", "sep=|", '"sep=;"', "Report, 2", '"draft', ",,"]


def key_file(draw):
    """Mostly a regular table, so that most runs get past its first lines."""
    separator, columns = draw.choice(",,,;\t\t |"), draw.choice((1, 2, 3, 3))
    oddness = draw.choice((0, 0.05, 0.05, 0.3))
    header = separator.join(draw.choice(HEADERS)[:columns])
    lines = [draw.choice(TITLES)] * (draw.random() < 0.2) + [header] * (draw.random() < 0.6)
    head = len(lines)
    for _ in range(draw.randrange(6)):
        cells = [draw.choice(ODD if draw.random() < oddness else NUMBERS)
                 for _ in range(columns + (draw.random() < oddness) * draw.choice((-1, 1)))]
        lines.append(draw.choice([*TITLES, header]) if draw.random() < oddness else
                     separator.join(cells))
    end = draw.choice(("\n", "\n", "\r\n", "\r"))
    content = end.join(lines) + end * (draw.random() < 0.8)
    encoding = draw.choice(("utf-8",) * 6 + ("utf-8-sig", "utf-16"))
    return content.encode(encoding), separator, columns, head


def command_line(draw, version, separator, columns, head):
    column = str(draw.randint(1, columns))
    commands, fields = [["hash"]], [column, column, None]
    if version != "1.0.0":
        commands += [["hash", "--with-input"], ["sample", "--rate=1"], ["sample", "--rate=1/2"]]
        fields += ["id", "id", "id:text", "n,id", f"{column}:text", f"{column}:u32", "1,2"]
    if version in release.since("1.2.0"):
        commands += [["hash", "--quotes=none"], ["hash", "--bad-rows=/dev/null"],
                     ["sample", "--rate=1/2", "--invert"]]
    line, field = [*draw.choice(commands), "--scheme=simple", "--seed=1"], draw.choice(fields)
    line += [f"--field={field}"] * bool(field) + ["--keys=lines"] * (draw.random() < 0.3)
    named = "id" in (field or "")
    line += [f"--skip={max(head - named, 0)}"] * (draw.random() < 0.8)
    if version != "1.0.0" and field and draw.random() < (0.8 if separator in " |" else 0.1):
        line += ["--delimiter", draw.choice((" ", "blank")) if separator == " " else separator]
    return line


def both(old, line, content):
    return [subprocess.run([dtab, *line], input=content, capture_output=True)
            for dtab in (old / "build/dtab", PLAIN)]


def test_generated_files_give_the_same(old, version):
    draw, read = random.Random(version), 0
    for _ in range(FILES):
        content, *shape = key_file(draw)
        line = command_line(draw, version, *shape)
        before, now = both(old, line, content)
        if before.returncode == 0:
            assert (now.returncode, now.stdout) == (0, before.stdout), (line, content, now.stderr)
            read += bool(before.stdout)
    assert read > FILES / 4


def meaning(dtab, command, flag):
    """The message for a flag with a value that makes no sense. It names the whole flag."""
    # Some options take it as the name of a file to write.
    with tempfile.TemporaryDirectory(prefix="dtab-") as scratch:
        done = subprocess.run([dtab, command, f"--{flag}=?"], stdin=subprocess.DEVNULL,
                              capture_output=True, text=True, cwd=scratch)
    return done.stderr.replace(f"--{flag}=?", "").partition("Try ")[0]


@pytest.mark.parametrize("command", ["hash", "sample", "shard", "verify", "publish", "plan",
                                     "bound", "new", "distinct", "merge"])
def test_flags_may_be_as_short_as_they_were(old, command):
    dtab = old / "build/dtab"
    described = subprocess.run([dtab, command, "--help"], capture_output=True, text=True).stdout
    if not described:
        assert "unknown command" in meaning(dtab, command, "help")
    for name in set(re.findall(r"--([a-z][a-z-]+)", described)) - {"help"}:
        was, is_now = meaning(dtab, command, name), meaning(PLAIN, command, name)
        for short in (name[:n] for n in range(1, len(name))):
            if "unknown option" not in was and meaning(dtab, command, short) == was:
                # The seed that is drawn differs from run to run.
                assert re.sub(r"\w{64}", "", meaning(PLAIN, command, short)) == \
                    re.sub(r"\w{64}", "", is_now), short
