# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Paths, child processes and the cache."""

import fcntl
import functools
import hashlib
import os
import re
import shlex
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from types import FrameType
from typing import IO, ParamSpec, TypeVar

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / (os.environ.get("BUILD") or os.environ.get("DTAB_BUILD") or "build")
CACHE = Path(os.environ.get("DTAB_CACHE") or
             Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache",
                  "dtab")).resolve()
CPUS = len(os.sched_getaffinity(0))

# What an outer make exports would change how a cached kernel is built.
_OUTER_MAKE = ("MAKEFLAGS", "MFLAGS", "MAKELEVEL", "MAKEOVERRIDES", "ARCH",
               "CROSS_COMPILE", "KBUILD_OUTPUT", "SANITIZE", "STATIC", "BUILD")

Command = Sequence[str | Path]
P = ParamSpec("P")
T = TypeVar("T")

# A test may use the harness too.  Its children then stay in its session,
# where the outermost harness finds them.
NESTED = bool(os.environ.get("DTAB_NESTED"))

_children: set[int] = set()
_in_foreground: set[int] = set()
_starting = threading.RLock()


class Error(Exception):
    """A failure that its message explains in full."""


class Unavailable(Error):
    """This machine cannot get something, so what needs it is skipped."""


@dataclass(frozen=True)
class Finished:
    status: int
    output: str
    timed_out: bool

    @property
    def complaint(self) -> str:
        """What was wrong with the way the process ended, if anything."""
        if self.timed_out:
            return "timed out"
        if self.status < 0:
            return f"was killed: {signal.strsignal(-self.status)}"
        return f"exited with status {self.status}" if self.status else ""


def say(message: str) -> None:
    print(f"dtab: {message}", file=sys.stderr, flush=True)


def _kill(leader: int) -> None:
    """End a child's process group, and any other that shares its session."""
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(leader, signal.SIGKILL)
    killed: set[int] = set()
    while not NESTED and (left := _members(leader) - killed):
        for pid in left:
            with suppress(ProcessLookupError, PermissionError):
                os.kill(pid, signal.SIGKILL)
        killed |= left


def _members(session: int) -> set[int]:
    found = set()
    for pid in map(int, filter(str.isdigit, os.listdir("/proc"))):
        with suppress(ProcessLookupError, PermissionError):
            if os.getsid(pid) == session:
                found.add(pid)
    return found


def _stop(number: int, _frame: FrameType | None) -> None:
    # From here on no other thread can start a child.
    _starting.acquire()
    for leader in list(_children):
        _kill(leader)
    for pid in list(_in_foreground):
        with suppress(OSError):
            os.kill(pid, signal.SIGINT)
            os.waitpid(pid, 0)
    os._exit(128 + number)


def stop_on_signals() -> None:
    """Each child leads a session, out of the terminal's reach."""
    for number in signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT:
        signal.signal(number, _stop)


def foreground(command: Command) -> bool:
    """Run a command that may ask for a password, or must not be cut short."""
    with _starting:
        child = subprocess.Popen(command, stdin=subprocess.DEVNULL,
                                 stdout=subprocess.DEVNULL)
        _in_foreground.add(child.pid)
    try:
        return not child.wait()
    finally:
        _in_foreground.discard(child.pid)


def execute(command: Command, *, cwd: Path = ROOT, timeout: float = 7200,
            env: Mapping[str, str] = {}, echo: bool = False,
            stderr: IO[bytes] | int = subprocess.STDOUT) -> Finished:
    """Run a command and collect its output; nothing it starts outlives it."""
    inherited = {k: v for k, v in os.environ.items() if k not in _OUTER_MAKE}
    try:
        with _starting:
            child = subprocess.Popen(
                command, cwd=cwd, env={**inherited, "DTAB_NESTED": "1", **env},
                stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=stderr,
                text=True, errors="replace", start_new_session=not NESTED,
                process_group=0 if NESTED else None)
            _children.add(child.pid)
    except OSError as error:
        raise Error(f"cannot run {command[0]}: {error.strerror}") from error
    lines: list[str] = []

    def collect() -> None:
        for line in child.stdout or ():
            lines.append(line)
            if echo:
                print(line, end="", flush=True)

    reader = threading.Thread(target=collect, daemon=True)
    reader.start()
    timed_out = False
    try:
        child.wait(timeout)
    except subprocess.TimeoutExpired:
        timed_out = True
    finally:
        _kill(child.pid)
        _children.discard(child.pid)
    reader.join(10)
    return Finished(child.wait(), "".join(lines), timed_out)


def run(command: Command, *, cwd: Path = ROOT) -> str:
    """Run a command that has to succeed, and return its output."""
    finished = execute(command, cwd=cwd)
    if finished.complaint:
        raise Error(f"{shlex.join(map(str, command))} {finished.complaint}\n"
                    + tail(finished.output))
    return finished.output


def need_plain_path(path: Path, what: str) -> None:
    if odd := re.search(r"[\s:]", str(path)):
        raise Error(f"the path of {what}, {str(path)!r}, has "
                    f"{'a colon' if odd[0] == ':' else 'a space'}, which Kbuild "
                    "cannot take; choose another")


def tail(text: str, lines: int = 60) -> str:
    return "\n".join(text.splitlines()[-lines:])


def digest(*parts: str | bytes) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


@contextmanager
def locked(directory: Path) -> Iterator[None]:
    """Create a directory and keep other threads and processes out of it."""
    directory.mkdir(parents=True, exist_ok=True)
    descriptor = os.open(directory, os.O_RDONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield
    finally:
        os.close(descriptor)


def cached(name: str, fill: Callable[[Path], None],
           refresh: bool = False) -> Path:
    """Return a cache entry, filling it unless an earlier run finished that.

    fill() may find what an interrupted run left behind.
    """
    entry = CACHE / name
    with locked(entry):
        if refresh or not (entry / ".done").exists():
            fill(entry)
            (entry / ".done").touch()
    return entry


def once(function: Callable[P, T]) -> Callable[P, T]:
    """Like functools.cache, but a second thread waits for the first."""
    locks: dict[str, threading.Lock] = {}
    results: dict[str, T] = {}

    @functools.wraps(function)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> T:
        key = repr((args, kwargs))
        with locks.setdefault(key, threading.Lock()):
            if key not in results:
                results[key] = function(*args, **kwargs)
            return results[key]
    return wrapper


def source_files() -> list[Path]:
    """List the project's files, relative to ROOT, with or without git."""
    found = []
    for parent, directories, names in os.walk(ROOT):
        here = Path(parent)
        directories[:] = [
            name for name in directories
            if (name == ".ci" or not name.startswith("."))
            and here / name not in (BUILD, ROOT / "build", CACHE)]
        found += [(here / name).relative_to(ROOT) for name in names
                  if not name.endswith(".mod.c") and (here / name).is_file()]
    return sorted(found)
