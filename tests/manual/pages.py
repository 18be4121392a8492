# SPDX-License-Identifier: GPL-2.0 OR MIT
"""The code blocks of the manual, and the running of its transcripts."""

import os
import re
import subprocess
from pathlib import Path

from command import BUILD, ROOT


def blocks(page: str, heading: str, language: str) -> list[str]:
    section = (ROOT / page).read_text().split(f"\n## {heading}\n")[1].split("\n## ")[0]
    found = re.findall(rf"(?s)```{language}\n(.*?)```", section)
    assert found
    return found


def split(transcript: str) -> tuple[str, str]:
    """Return the commands, and what they print."""
    command = re.compile(r"(?m)^\$ ((?:.*\\\n)*.*\n)")
    return "".join(command.findall(transcript)), command.sub("", transcript)


def shape(printed: str) -> str:
    """Leave out what follows from the draw of a function."""
    printed = re.sub(r"fingerprint \w{16}", "fingerprint", printed)
    return re.sub(r"(?m)(^|between | and )\d+", r"\1N", printed)


def follow(transcript: str, directory: Path) -> str:
    """Run the commands, which must print what the page shows and warn of nothing."""
    commands, shown = split(transcript)
    done = subprocess.run(["sh", "-ec", commands], cwd=directory, capture_output=True, text=True,
                          env={**os.environ, "PATH": f"{BUILD}:{os.environ['PATH']}"})
    assert (done.returncode, done.stderr, shape(done.stdout)) == (0, "", shape(shown))
    return done.stdout
