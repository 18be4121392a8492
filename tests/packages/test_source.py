# SPDX-License-Identifier: GPL-2.0 OR MIT
# packages: python3-pytest git libsodium-dev zlib1g-dev libzstd-dev pkg-config
"""Installing from a clone: by make, by DKMS, and into a kernel tree."""

import dataclasses
import re
import shlex

import pytest

from harness import kernels
from harness.host import CPUS, ROOT, run


def recipe(after):
    """Take commands from the manual, so that it cannot go stale."""
    return re.search(rf"(?s){after}.*?```sh\n(.*?)```", (ROOT / "docs/install.md").read_text())[1]


@pytest.mark.parametrize("series, goal, bpf", [
    ("6.1-btf", "btf", "registered"), ("6.12", "", "registered"), ("clang", "", "unsupported")])
def test_make(sandbox, clone, boot, series, goal, bpf):
    box = sandbox()
    release = box.add_kernel(series)
    sign = recipe("Without DKMS, sign").replace("$(uname -r)", release).replace("~/", "../")
    # The small kernel does not check signatures, and so lacks the program that makes them.
    signed = series != "clang"
    printed = box(f"""
        {clone} dtab
        make -s -j{CPUS} -C dtab {goal} KVER={release}
        (cd dtab; {sign if signed else ':'}) 2>/dev/null
        make -s -C dtab modules_install KVER={release}
        make -s -C dtab modules_install KDIR=/lib/modules/{release}/build DESTDIR=$PWD/stage""")
    assert not re.search("(?i)error|warning", printed)
    assert box(f"modinfo -k {release} -F signer dtab").strip() == ("dtab" if signed else "")
    assert (box.work / f"stage/lib/modules/{release}/dtab/Module.symvers").exists()

    box(f"""
        make -s -j{CPUS} -C dtab install
        cp -r dtab/examples/flows dtab/examples/program .; mv dtab gone
        make -C flows KVER={release}
        make -C program; program/shard alpha
        cp /usr/local/bin/dtab .
        module=$(modinfo -k {release} -n dtab)
        xz -dcf "$module" >dtab.ko""")
    output, _ = boot(kernels.get(series), """
        insmod dtab.ko; insmod dtab_flows.ko; echo 65536 | ./dtab hash --device --seed 42
        echo 192.0.2.1:1 192.0.2.2:2 >/proc/dtab_flows
        grep -q ':2 1$' /proc/dtab_flows && echo counted
        cat /sys/class/misc/dtab/bpf""",
                     box.work / "dtab", box.work / "dtab.ko", box.work / "flows/dtab_flows.ko")
    assert output == ["dcb27799", "counted", bpf]

    assert box(f"""
        make -s -C gone uninstall modules_uninstall KVER={release}
        find /lib/modules/ /usr/local/ -name '*dtab*'
        ! grep dtab /lib/modules/{release}/modules.dep""") == ""


def test_dkms(sandbox, clone, boot):
    """With the setting that gives Debian's 6.1 kfuncs."""
    box = sandbox()
    release = box.add_kernel("6.1-btf")
    run(["apt-get", "-qq", "download", "dkms"], cwd=box.work)
    box(f"""
        DEBIAN_FRONTEND=noninteractive dpkg -i dkms_*.deb
        {recipe("Under DKMS, this line").replace("sudo ", "")}
        {clone} dtab; dkms install ./dtab -k {release}; rm -r dtab
        cp "$(modinfo -k {release} -n dtab)" .""")
    assert box(f"modinfo -k {release} -F vermagic dtab").startswith(f"{release} ")
    assert "\tdtab_hash\t" in box(f"cat /lib/modules/{release}/dtab/Module.symvers")
    output, _ = boot(kernels.get("6.1"), "insmod dtab.ko; cat /sys/class/misc/dtab/bpf",
                     box.work / "dtab.ko")
    assert output == ["registered"]


def test_kernel_tree(sandbox, clone, boot):
    """It adds to the cached UML kernel, so that little has to be compiled."""
    tree, uml = kernels.source(), kernels.get("uml")
    box = sandbox(tree, uml.entry)
    make = shlex.join(uml.make)
    box(f"{clone} dtab; cd dtab\n" +
        recipe("## In a kernel tree").replace("~/linux", shlex.quote(str(tree))))

    def build(answer):
        assert "warning" not in box(f"""
            '{tree}/scripts/config' --file '{uml.entry}/.config' \\
                --set-val DTAB {answer} --set-val DTAB_KUNIT_TEST {answer}
            {make} olddefconfig; {make} linux modules
            cp '{uml.image}' .; find '{uml.entry}/lib' -name 'dtab*.ko' -exec cp {{}} . ';'
            """).lower()
        return dataclasses.replace(uml, image=box.work / "linux")

    job = "test -c /dev/dtab; cd /sys; cat class/misc/dtab/scheme module/dtab/parameters/scheme64"
    output, log = boot(build("y"), f"{job}; wc -l </proc/modules", memory=1024,
                       append=["dtab.scheme64=auto", "kunit.filter=speed>slow"])
    assert output == ["compact32", "auto", "0"]
    assert re.search(r"(?m)^ok \d+ dtab", log) and "not ok" not in log, log

    output, _ = boot(build("m"), f"insmod dtab.ko; {job}", box.work / "dtab.ko")
    assert output == ["compact32", "word"]
    assert (box.work / "dtab_kunit.ko").exists()
