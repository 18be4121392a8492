# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Boot a kernel and an initramfs under QEMU or UML."""

import os
import tempfile
from dataclasses import dataclass
from pathlib import Path

from .host import CACHE, Error, Finished, digest, execute, locked, once
from .kernels import Kernel

_QEMU = ("-nodefaults", "-no-user-config", "-display", "none", "-no-reboot")
# Five-level paging slows emulation.
_X86_CPU = "max,la57=off"
# A common server processor.  It has PMULL, and runs 32-bit programs.
_ARM64_CPU = "neoverse-n1"


@dataclass(frozen=True)
class Machine:
    cpu: str  # empty for the default
    cpus: int
    memory: int  # MiB
    append: str
    timeout: float
    nics: tuple[str, ...] = ()  # the properties of each virtio network device
    nodes: tuple[int, ...] = ()  # the MiB of each further NUMA node


@once
def accelerator(kernel: Kernel) -> str:
    """Choose KVM only if it boots: nested, it can open and then hang."""
    if choice := os.environ.get("DTAB_ACCEL"):
        return choice
    if kernel.arch != "x86_64" or not os.access("/dev/kvm", os.R_OK | os.W_OK):
        return "tcg"
    boot_id = Path("/proc/sys/kernel/random/boot_id").read_text()
    verdict = CACHE / "accelerator" / digest(boot_id)
    with locked(verdict.parent):
        if not verdict.exists():
            trial = execute(["qemu-system-x86_64", *_QEMU, "-accel", "kvm",
                             "-cpu", "max", "-m", "256", "-serial", "stdio",
                             "-kernel", kernel.image,
                             "-append", "console=ttyS0 quiet panic=-1"],
                            timeout=5)
            booted = "Unable to mount root fs" in trial.output \
                or "No working init" in trial.output
            verdict.write_text("kvm" if booted else "tcg")
        return verdict.read_text()


def _network(machine: Machine) -> list[str]:
    """The devices share a hub that has no other port, so no packet leaves the guest."""
    return [word for i, properties in enumerate(machine.nics) for word in (
        "-netdev", f"hubport,id=port{i},hubid=0",
        "-device", f"virtio-net-pci,netdev=port{i},romfile=,{properties}")]


def _memory(machine: Machine) -> list[str]:
    """The processors are dealt out to the nodes, as Linux overlooks a node that has nothing."""
    if not machine.nodes:
        return ["-m", str(machine.memory)]
    sizes = (machine.memory, *machine.nodes)
    if machine.cpus < len(sizes):
        raise Error(f"{len(sizes)} NUMA nodes need --cpus {len(sizes)} or more")
    words = ["-m", f"{machine.memory},slots={len(machine.nodes)},maxmem={sum(sizes)}M"]
    for i, size in enumerate(sizes):
        node = f"node,nodeid={i}" + "".join(f",cpus={cpu}"
                                            for cpu in range(i, machine.cpus, len(sizes)))
        words += ["-object", f"memory-backend-ram,id=ram{i},size={size}M"]
        words += ["-numa", node, "-device", f"pc-dimm,memdev=ram{i},node={i}"] if i \
            else ["-numa", f"{node},memdev=ram0"]
    return words


def _command(kernel: Kernel, machine: Machine, scratch: Path) -> list[str]:
    """The job writes to standard output, the kernel to standard error."""
    line = ("quiet printk.devkmsg=on panic=-1 oops=panic "
            f"DTAB_KERNEL={kernel.name} {machine.append}")
    if kernel.arch == "um":
        return [str(kernel.image), f"mem={machine.memory}M", "initrd=initrd",
                f"uml_dir={scratch}", "console=tty0", "con=null",
                "con0=null,fd:2", "con1=null,fd:1", "DTAB_TTY=/dev/tty1",
                "DTAB_STOP=halt", "log_buf_len=4M",
                # A long per-CPU list returns freed pages in reverse, and UML
                # then spends one of the host's 65530 mappings on each.
                "sysctl.vm.percpu_pagelist_high_fraction=10000", *line.split()]
    line = f"console_msg_format=syslog {line}"
    qemu = [*_QEMU, "-accel", accelerator(kernel), *_memory(machine),
            "-smp", f"{machine.cpus},sockets={machine.cpus}",
            "-kernel", str(kernel.image), "-initrd", "initrd",
            "-chardev", "file,id=log,path=/dev/stderr,append=on",
            "-serial", "chardev:log"]
    if kernel.arch == "s390":
        return ["qemu-system-s390x", *qemu, "-append",
                f"DTAB_TTY=/dev/console DTAB_STOP=poweroff {line}"]
    if kernel.arch == "arm64":
        return ["qemu-system-aarch64", *qemu, "-machine", "virt,gic-version=3",
                "-cpu", machine.cpu or _ARM64_CPU, "-chardev", "stdio,id=job",
                "-device", "virtio-serial-device", "-device", "virtconsole,chardev=job",
                "-append", f"console=ttyAMA0 DTAB_TTY=/dev/hvc0 DTAB_STOP=poweroff {line}"]
    # Without ACPI nothing can power off, but -no-reboot ends QEMU at a reset.
    return [f"qemu-system-{kernel.arch}", *qemu, "-cpu", machine.cpu or _X86_CPU,
            *_network(machine), "-serial", "stdio", "-append",
            "console=ttyS0 DTAB_TTY=/dev/ttyS1 DTAB_STOP=reboot reboot=t "
            f"no_timer_check cryptomgr.notests {line}"]


def boot(kernel: Kernel, machine: Machine, initramfs: bytes,
         echo: bool) -> tuple[Finished, str]:
    """Return how the guest ended, with the job's output, and its log."""
    with tempfile.TemporaryDirectory(prefix="dtab-") as name:
        scratch = Path(name)
        (scratch / "initrd").write_bytes(initramfs)
        with (scratch / "log").open("ab") as log:
            finished = execute(_command(kernel, machine, scratch), cwd=scratch,
                               timeout=machine.timeout, echo=echo, stderr=log)
        return finished, (scratch / "log").read_text(errors="replace")
