# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Take the figures: of the library, in the kernel, of the command and of the package."""

import hashlib
import json
import os
import struct
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from harness import build, conda, frames, guest, host, kernels, machine, packages
from harness.host import BUILD, ROOT, Command, Error, Unavailable, cached, say, tail

from . import flows, lines, salts
from .results import Results, Row, read_rows, rows_of

PARTS = ("library", "kernel", "salts", "xdp", "command", "tables", "sketches", "python")
MAX_BYTES = "2G"
BATCH_ROW = "random32/batch/double32"
FILE_KEYS = 1 << 26
CHECKED_KEYS = 1000
PYTHON_KEYS = 1_000_000


def _output(command: Command, text: bytes = b"", keep: bool = True) -> bytes:
    """Standard error stays with the terminal, for messages and progress."""
    done = subprocess.run(command, input=text, stdout=subprocess.PIPE
                          if keep else subprocess.DEVNULL)
    if done.returncode:
        raise Error(f"dtab {command[1]} failed with status {done.returncode}")
    return done.stdout


def _bench(dtab: Path, *arguments: str | Path) -> Results:
    results: Results = json.loads(_output([dtab, "bench", "--json", *arguments]))
    return results


def _unpacked(package: str) -> Path:
    return cached(package, lambda into: packages.unpack([package], into))


def _range_starts() -> list[int]:
    ranges = (_unpacked("tor-geoipdb") / "usr/share/tor/geoip").read_text()
    return [int(line.partition(",")[0]) for line in ranges.splitlines() if line[:1].isdigit()]


def library(dtab: Path, rounds: int, scratch: Path) -> Results:
    starts = scratch / "ipv4"
    starts.write_text("".join(f"{start}\n" for start in _range_starts()))
    words = _unpacked("wamerican") / "usr/share/dict/american-english"
    say("timing the library")
    return _bench(dtab, f"--rounds={rounds}", f"--max-bytes={MAX_BYTES}",
                  "--ipv4", starts, "--words", words)


def _in_guest(name: str, source: str, rounds: int, files: Sequence[Path] = ()) -> str:
    job = guest.from_file(ROOT / source)
    job.set_job(ROOT / source, [str(rounds), *(path.name for path in files)])
    job.file += map(str, files)
    job.timeout += 10 * rounds
    packages.require(job.needs(name))
    chosen = kernels.get(name)
    say(f"timing {source} on the kernel {name}")
    outcome = guest.run(job, chosen)
    if outcome.problems:
        raise Error("\n".join([outcome.problems[0], tail(outcome.output, 3),
                               tail(outcome.log)]))
    return outcome.output


def kernel(rounds: int, scratch: Path) -> list[Row]:
    starts = scratch / "starts"
    starts.write_bytes(b"".join(struct.pack("<I", start) for start in _range_starts()))
    return read_rows("kernel", _in_guest("uml", "tools/bench/kernel/guest.c", rounds, [starts]))


def first_hashes(dtab: Path, rounds: int) -> list[Row]:
    """Time the building of each scheme's first function, in a new process."""
    samples = defaultdict(list)
    for _ in range(rounds):
        for scheme, name in ("compact32",) * 2, ("double32",) * 2, ("grid", "grid:100"):
            row, = _bench(dtab, "--rounds=1", f"random32/call/{name}")["rows"]
            samples[f"function/build/{scheme}"].append(float(row["build_ns"]))
    return rows_of("first", samples)


def xdp(rounds: int, scratch: Path) -> list[Row]:
    ipv4, ipv6 = frames.random_flows(2, 1)
    sent = {scratch / "ipv4": frames.frame(ipv4), scratch / "ipv6": frames.frame(ipv6, [0x8100])}
    for path, frame in sent.items():
        path.write_bytes(frame)
    output = _in_guest("6.12", "tools/bench/xdp/cost.c", rounds, list(sent))
    return read_rows(f"xdp-{machine.accelerator(kernels.get('6.12'))}", output)


def stretches(rounds: int) -> list[Row]:
    say("timing the stretches of vector code")
    return read_rows("stretch", _output([build.userspace("stretch") / "stretch",
                                         str(rounds)]).decode())


def sketches(rounds: int, *count: str) -> list[Row]:
    say("timing the sketches")
    return read_rows("sketch", _output([build.userspace("sketch-bench") / "sketch-bench",
                                        str(rounds), *count]).decode())


def python(rounds: int, count: int = PYTHON_KEYS) -> list[Row]:
    packages.require([*packages.PYTHON, "python3-numpy"])
    command: Command = ["env", f"PYTHONPATH={build.python()}", sys.executable, "-B",
                        "tools/bench/python/batches.py", build.userspace("tools") / "libdtab.so",
                        str(rounds), str(count)]
    say("timing the Python package")
    return read_rows("python", host.run(command))


def python_strings(rounds: int, count: int = PYTHON_KEYS) -> list[Row]:
    """Debian has neither pyarrow nor polars, so this prefers the Python from conda-forge."""
    packages.require([*packages.PYTHON, "python3-numpy"])
    try:
        interpreter = conda.python()
    except Unavailable as reason:
        say(str(reason))
        interpreter = Path(sys.executable)
    package = host.run(["env", f"PYTHONPATH={ROOT}/tests", interpreter, "-B", "-c",
                        "from harness import build; print(build.python())"]).splitlines()[-1]
    say("timing the Python package on strings")
    output = host.run(["env", f"PYTHONPATH={package}", interpreter, "-B",
                       "tools/bench/python/strings.py", build.userspace("tools") / "libdtab.so",
                       str(rounds), str(count)]).splitlines()
    for name, _, library in (line.split() for line in output if " missing " in line):
        say(f"leaving out the row {name}, because {library} is not installed")
    return read_rows("python", "\n".join(line for line in output if " missing " not in line))


def _check(dtab: Path, keys: Path, commands: dict[str, Command]) -> None:
    """Every run must give the same hashes, which begin as those of text do."""
    with keys.open("rb") as file:
        first = struct.iter_unpack("<I", file.read(4 * CHECKED_KEYS))
    text = _output([dtab, "hash", "--seed=1"],
                   "".join(f"{key}\n" for key, in first).encode())
    start = b"".join(struct.pack("<I", int(line, 16)) for line in text.split())
    digests = set()
    for name, command in commands.items():
        hashes = _output(command)
        digests.add(hashlib.sha256(hashes).digest())
        if len(digests) > 1 or len(hashes) != keys.stat().st_size \
                or not hashes.startswith(start):
            raise Error(f"dtab hash gives wrong hashes with {name}")


def command(dtab: Path, rounds: int, scratch: Path,
            count: int = FILE_KEYS) -> list[Row]:
    """Time whole processes, from a file in the page cache to /dev/null."""
    say("timing the command")
    keys = scratch / "keys"
    with keys.open("wb") as file:
        file.write(os.urandom(4 * count))
        # Writing it back would take a processor from the second thread.
        os.fsync(file.fileno())
    raw: Command = [dtab, "hash", "--seed=1", "--keys=u32le", "--raw", keys]
    commands: dict[str, Command] = {"1-thread": [*raw, "--threads=1"],
                                    "2-threads": [*raw, "--threads=2"]}
    _check(dtab, keys, commands)
    samples = defaultdict(list)
    for _ in range(rounds):
        row, = _bench(dtab, "--rounds=9", BATCH_ROW)["rows"]
        samples["random32/batch/library"].append(row["ns"]["median"])
        for name, line in commands.items():
            start = time.perf_counter_ns()
            _output(line, keep=False)
            samples[f"random32/batch/{name}"].append(
                (time.perf_counter_ns() - start) / count)
    return rows_of("command", samples)


def run(parts: list[str], rounds: int) -> Results:
    packages.require([*packages.COMPILER, "libxxhash0", "mawk", "time"])
    dtab = build.userspace("tools") / "dtab"
    with tempfile.TemporaryDirectory(dir=BUILD) as name:
        scratch = Path(name)
        if "library" in parts:
            results = library(dtab, rounds, scratch)
            results["rows"] += first_hashes(dtab, rounds)
        else:
            # One row is the shortest way to the hardware's description.
            results = _bench(dtab, f"--rounds={rounds}", BATCH_ROW)
        if "kernel" in parts:
            results["rows"] += kernel(rounds, scratch) + stretches(rounds)
        if "salts" in parts:
            results["rows"] += salts.measure(rounds, scratch)
        if "xdp" in parts:
            results["rows"] += xdp(rounds, scratch)
        if "command" in parts:
            results["rows"] += command(dtab, rounds, scratch)
        if "tables" in parts:
            results["rows"] += flows.measure(dtab, rounds, scratch)
        if "sketches" in parts:
            results["rows"] += sketches(rounds) + lines.measure(dtab, rounds, scratch)
        if "python" in parts:
            results["rows"] += python(rounds) + python_strings(rounds)
    return results
