# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Run one job in one guest.  The demo, tests and benchmarks all come here."""

import argparse
import re
import shlex
from dataclasses import dataclass, field
from pathlib import Path
from typing import NoReturn

from . import build, cross, kernels, klog, machine, packages, stock
from .host import ROOT, Error, cached
from .initramfs import Initramfs


@dataclass
class Guest:
    """What a job needs.  add_options() describes the fields."""
    kernel: list[str] = field(default_factory=list)
    cpu: str = ""
    cpus: int = 1
    memory: int = 512
    timeout: float = 300
    append: list[str] = field(default_factory=list)
    module: list[str] = field(default_factory=list)
    driver: list[str] = field(default_factory=list)
    nic: list[str] = field(default_factory=list)
    node: list[int] = field(default_factory=list)
    program: list[str] = field(default_factory=list)
    program32: list[str] = field(default_factory=list)
    lib: list[str] = field(default_factory=list)
    bpf: list[str] = field(default_factory=list)
    file: list[str] = field(default_factory=list)
    allow: list[str] = field(default_factory=list)
    dtab: bool = False
    kunit: bool = False
    no_load: bool = False
    alone: bool = False
    script: str = ""

    def needs(self, kernel: str) -> list[str]:
        names = [*packages.COMPILER, *kernels.needs(kernel)]
        arch = kernels.arch(kernel)
        if (self.program or self.dtab) and arch in cross.FOREIGN:
            names += cross.FOREIGN[arch].packages
        if self.program32 and arch in cross.NARROW:
            names += cross.NARROW[arch].packages
        if self.bpf:
            names += ["clang", "libbpf-dev", "zlib1g-dev", "xz-utils"]
        if "pcap" in self.lib:
            names.append("libpcap-dev")
        return names

    def set_job(self, path: Path, arguments: list[str]) -> None:
        """Run a shell script or a C program."""
        if path.suffix == ".c":
            if not any(Path(p.split(",")[0]).stem == path.stem
                       for p in self.program):
                self.program.append(str(path))
            self.script = shlex.join([path.stem, *arguments])
        else:
            self.file.append(f"{path}:/tmp/{path.name}")
            self.script = shlex.join(["sh", f"/tmp/{path.name}", *arguments])


@dataclass(frozen=True)
class Outcome:
    output: str
    log: str
    problems: list[str]


class _HeaderParser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise Error(f"{self.prog}: in its header: {message}")


def _kernel_names(text: str) -> list[str]:
    if unknown := set(text.split(",")) - set(kernels.NAMES):
        raise argparse.ArgumentTypeError(
            f"no kernel {unknown.pop()!r} among {', '.join(kernels.NAMES)}")
    return text.split(",")


def add_options(parser: argparse.ArgumentParser) -> None:
    """The same options serve the command line and a test's header."""
    option = parser.add_argument
    option("-k", "--kernel", type=_kernel_names, metavar="NAME,...",
           default=[], help=f"any of {', '.join(kernels.NAMES)}")
    option("--cpu", default=Guest.cpu, metavar="MODEL",
           help="QEMU's processor, in place of the one for the kernel's architecture")
    for name, metavar, text in (
            ("cpus", "N", "processors; UML always has one"),
            ("memory", "MIB", "memory"),
            ("timeout", "SECONDS", "time limit")):
        option(f"--{name}", type=int, metavar=metavar,
               default=getattr(Guest, name), help=f"{text} (%(default)s)")
    for name, metavar, text in (
            ("append", "TEXT", "add to the kernel's command line"),
            ("module", "DIR", "build DIR/Kbuild's modules into /modules"),
            ("nic", "KEY=VALUE,...", "on x86, add a virtio network device with these "
                                     "properties; all share one closed hub"),
            ("program", "A.c,...", "compile and link as /bin/A; bare names "
                                   "are in the directory of A.c"),
            ("program32", "A.c,...", "the same for 32 bits, as /bin/A32"),
            ("lib", "NAME", "link each --program with -lNAME; new-bpf is the "
                            "libbpf of Linux's source"),
            ("bpf", "A.bpf.c", "compile as /data/A.bpf.o"),
            ("file", "PATH[:TO]", "copy into /data, or to TO; an executable "
                                  "brings its libraries"),
            ("allow", "REGEX", "expect such warnings in the kernel log")):
        option(f"--{name}", action="append", default=[], metavar=metavar,
               help=text)
    option("--node", action="append", default=[], type=int, metavar="MIB",
           help="on a stock kernel, add a NUMA node with this much hot-plugged memory")
    option("--driver", action="append", default=[], choices=stock.DRIVERS,
           help="load this module of a stock kernel before the job")
    for name, text in (
            ("dtab", "add the dtab command"),
            ("kunit", "add /modules/dtab_kunit.ko"),
            ("no-load", "leave loading /modules/dtab.ko to the job"),
            ("alone", "as a test, run while no other does")):
        option(f"--{name}", action="store_true", help=text)


def from_options(options: argparse.Namespace) -> Guest:
    return Guest(**{name: value for name, value in vars(options).items()
                    if name in Guest.__dataclass_fields__})


def header(path: Path, key: str) -> list[str]:
    """Collect the words of a file's comment lines that read "key: words"."""
    try:
        text = path.read_text()
    except OSError as error:
        raise Error(f"cannot read {path}: {error.strerror}") from error
    lines = re.findall(rf"^(?:#|//|/\*| \*) {key}: (.*?)(?: \*/)?$", text,
                       re.MULTILINE)
    return shlex.split(" ".join(lines))


def from_file(path: Path) -> Guest:
    """Return the job that a test and its header describe."""
    parser = _HeaderParser(prog=str(path), add_help=False)
    add_options(parser)
    job = from_options(parser.parse_args(header(path, "guest")))
    job.set_job(path, [])
    return job


def _busybox(kernel: kernels.Kernel) -> Path:
    if kernel.arch not in cross.FOREIGN:
        return Path("/bin/busybox")
    arch = cross.FOREIGN[kernel.arch].name
    entry = cached(f"busybox-{arch}", lambda into: packages.unpack(["busybox-static"], into, arch))
    return next(entry.glob("**/bin/busybox"))


def _programs(guest: Guest, arch: str) -> list[Path]:
    target = cross.FOREIGN.get(arch)
    libs = [f"-l{lib}" for lib in guest.lib]
    return [*([build.command(target)] if guest.dtab else []),
            *(build.program(sources.split(","), libs, target) for sources in guest.program),
            *(build.program32(sources.split(","), cross.narrow(arch))
              for sources in guest.program32)]


def _pack(guest: Guest, kernel: kernels.Kernel) -> bytes:
    root = Initramfs()
    root.copy("/bin/busybox", _busybox(kernel))
    root.copy("/init", Path(__file__).with_name("init.sh"))
    drivers = kernels.drivers(kernel, guest.driver)
    load = "".join(f"insmod /modules/{name} || exit\n"
                   for name in [*drivers, *([] if guest.no_load else ["dtab.ko"])])
    root.add("/job", f"{load}{guest.script}\n".encode())
    for name, content in (drivers | build.modules(kernel, tuple(guest.module),
                                                  guest.kunit)).items():
        root.add(f"/modules/{name}", content)
    for path in _programs(guest, kernel.arch):
        root.copy(f"/bin/{path.name}", path)
    for path in (build.bpf(source, guest.lib) for source in guest.bpf):
        root.add(f"/data/{path.name}", path.read_bytes())
    for entry in guest.file:
        source, _, target = entry.rpartition(":/") if ":/" in entry \
            else (entry, "", f"data/{Path(entry).name}")
        root.copy(target, ROOT / source)
    return root.pack()


def run(guest: Guest, kernel: kernels.Kernel, echo: bool = False) -> Outcome:
    hardware = machine.Machine(guest.cpu, guest.cpus, guest.memory,
                               " ".join(guest.append), guest.timeout, tuple(guest.nic),
                               tuple(guest.node))
    finished, log = machine.boot(kernel, hardware, _pack(guest, kernel), echo)
    problems = klog.problems(log, guest.allow)
    if finished.timed_out:
        problems.append(f"timed out after {guest.timeout:g} s")
    return Outcome(finished.output, klog.plain(log), problems)
