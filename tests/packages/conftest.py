# SPDX-License-Identifier: GPL-2.0 OR MIT
"""What the slow installation tests share.  "make test-packages" runs them."""

import os
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from harness import build, guest, kernels, packages
from harness.host import ROOT, run

SYSTEM = ("/bin", "/boot", "/etc", "/lib", "/sbin", "/usr", "/var")


class Sandbox:
    """Runs shell commands whose writes to some directories stay in a scratch one.

    They also get a /run and a /lib/modules of their own, so that they reach
    neither this machine's services nor its kernels.
    """

    def __init__(self, scratch, *covered):
        self.work = scratch / "work"
        self.modules = scratch / "modules"
        self.work.mkdir()
        self.modules.mkdir()
        steps = []
        for number, directory in enumerate(map(Path, [*SYSTEM, *covered])):
            if directory.is_dir() and not directory.is_symlink():
                upper, spare = scratch / f"upper{number}", scratch / f"spare{number}"
                upper.mkdir()
                spare.mkdir()
                steps.append(["mount", "-t", "overlay", "overlay", str(directory), "-o",
                              f"lowerdir={directory},upperdir={upper},workdir={spare}"])
        steps += [["mount", "-t", "tmpfs", "run", "/run"], ["mkdir", "-p", "/lib/modules"],
                  ["mount", "--bind", str(self.modules), "/lib/modules"]]
        self.setup = "\n".join(map(shlex.join, steps))

    def __call__(self, script):
        return run(["unshare", "--mount", "--propagation=private", "sh", "-ec",
                    f"{self.setup}\n{script}"], cwd=self.work)

    def add_kernel(self, series):
        """Make it look as if a kernel's headers were installed.

        6.1-btf also gets what "make btf" looks for: its image, and resolve_btfids.
        """
        kernel = kernels.get(series)
        headers = kernel.entry if series in kernels.RECIPES else (kernel.entry / "build").resolve()
        release = (headers / "include/generated/utsrelease.h").read_text().split('"')[1]
        if series == kernels.WITH_BTF:
            self(f"""cp '{kernel.image}' /boot/vmlinuz-{release}
                install -D -t /usr/lib/linux-kbuild-6.12/tools/bpf/resolve_btfids \\
                    '{build.resolve_btfids()}'""")
        (self.modules / release).mkdir()
        (self.modules / release / "build").symlink_to(headers)
        for name in "modules.dep", "modules.order", "modules.builtin", "modules.builtin.modinfo":
            (self.modules / release / name).touch()
        return release


@pytest.fixture(scope="session")
def sandbox(tmp_path_factory):
    if os.geteuid() or subprocess.call(["unshare", "--mount", "true"]):
        pytest.exit("these tests need root, for a private mount namespace", 1)
    packages.require(name for kernel in (*kernels.STOCK, kernels.WITH_BTF, "uml", "clang")
                     for name in kernels.needs(kernel))
    made = []

    def make(*covered):
        made.append(tmp_path_factory.mktemp("sandbox"))
        return Sandbox(made[-1], *covered)

    yield make
    for scratch in made:
        shutil.rmtree(scratch)


@pytest.fixture(scope="session")
def clone():
    """Gives a command that clones what is committed."""
    return f"git -c safe.directory='*' clone -q {shlex.quote(ROOT.as_uri())}"


@pytest.fixture
def boot(monkeypatch):
    """Run a script in a guest that has some files in /data, and no module of the checkout's."""
    monkeypatch.setattr(build, "modules", lambda *_: {})

    def job(kernel, script, *files, **options):
        # The pipe keeps the command from showing its progress.
        script = f"set -eo pipefail; mkdir -p /data; cd /data\n({script}) 2>&1 | cat"
        outcome = guest.run(guest.Guest(no_load=True, script=script,
                                        file=list(map(str, files)), **options), kernel)
        assert not outcome.problems, outcome.output + outcome.log
        return outcome.output.split(), outcome.log
    return job
