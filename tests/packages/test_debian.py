# SPDX-License-Identifier: GPL-2.0 OR MIT
# packages: python3-pytest git lintian lsb-release patch openssl clang libbpf-dev libkmod2
# packages: libpcap-dev
"""The packages, from "make deb" in a clone to their removal.  The tests run in order."""

import shutil

import pytest

from harness import kernels, packages, release as releases
from harness.host import ROOT, run


@pytest.fixture(scope="module")
def box(sandbox, clone):
    box = sandbox()
    box.releases = {series: box.add_kernel(series) for series in ("6.1", "6.12")}
    run(["sh", "-ec", f"{clone} dtab; make -C dtab deb; cp -R dtab/build/deb ."], cwd=box.work)
    return box


@pytest.fixture(scope="module")
def installed(box):
    """With the clone gone, only installed files can be in use."""
    shutil.rmtree(box.work / "dtab")
    packages.unpack(["udev"], box.work)
    run(["apt-get", "-qq", "download", "dkms"], cwd=box.work)
    box("export DEBIAN_FRONTEND=noninteractive; dpkg -i dkms_*.deb; dpkg -i deb/*.deb")
    return box


def test_checkout_stays_clean(box):
    assert box("git -C dtab status --porcelain --ignored") == "!! build/\n"
    assert {path.name.split("_")[0] for path in box.work.glob("deb/*.deb")} == {
        "dtab", "dtab-dkms", "libdtab1", "libdtab-dev", "python3-dtab"}


def test_lintian(box):
    assert run(["lintian", "--allow-root", "--fail-on=error,warning",
                *box.work.glob("deb/*.changes")]) == ""


def test_python_package_stands_alone(box, sandbox):
    alone = sandbox()
    alone(f"dpkg -i '{box.work}'/deb/python3-dtab_*.deb")
    assert alone("""/usr/bin/python3 -c 'import dtab
print(hex(dtab.Function("double32", seed=42).hash(0xc0a80101)))'""") == "0xada73872\n"
    assert alone("/usr/share/doc/python3-dtab/examples/shard.py alpha").endswith(" alpha\n")
    assert "libsodium" in alone("dpkg-query -W -f '${Depends}' python3-dtab")
    assert "/dtab/py.typed\n" in alone("dpkg -L python3-dtab")


def test_command_and_library(installed):
    assert installed("echo 192.168.1.1 | /usr/bin/dtab hash --seed 42") == "ada73872\n"
    assert installed("""
        cp -r /usr/share/doc/libdtab-dev/examples/program . && make -s -C program
        program/shard alpha | cut -c-16""") \
        == installed("echo alpha | /usr/bin/dtab hash --scheme poly --seed 42 --keys lines")
    assert installed("getent group dtab").endswith(":\n")


@pytest.mark.parametrize("series, bpf", [("6.1", "no-btf"), ("6.12", "registered")])
def test_dkms_module_and_consumer(installed, boot, series, bpf):
    release = installed.releases[series]
    assert "installed" in installed(f"dkms status dtab -k {release}")
    assert installed(f"modinfo -k {release} -F vermagic dtab").startswith(f"{release} ")
    assert installed(f"modinfo -k {release} -F signer dtab") == "DKMS module signing key\n"
    assert "undefined" not in installed(f"""
        cp -r /usr/share/doc/dtab-dkms/examples/flows {series}
        cp -r /usr/share/doc/dtab-dkms/examples/module {series}
        make -C {series} KVER={release}; make -C {series}/module KVER={release}
        cp /usr/bin/dtab "$(modinfo -k {release} -n dtab)" {series}""")

    here = installed.work / series
    output, _ = boot(kernels.get(series), """
        insmod dtab.ko; insmod dtab_flows.ko; insmod dtab_example.ko
        for _ in 1 2 3; do echo 192.0.2.1:1 192.0.2.2:2 >/proc/dtab_flows; done
        ./dtab merge /proc/dtab_example/distinct >/dev/null &&
            grep -qx '192.0.2.1:1 192.0.2.2:2 3' /proc/dtab_flows && echo counted
        echo 192.168.1.1 | ./dtab hash --device --seed 42
        cd /sys/class/misc/dtab; cat bpf stats/device_keys""",
                     here / "dtab", here / "dtab.ko", here / "dtab_flows.ko",
                     here / "module/dtab_example.ko")
    assert output == ["counted", "ada73872", bpf, "1"]


def test_udev_rule_and_sampler(installed, boot):
    """The rule arrives while udev runs and the module is loaded, as with make install."""
    installed("""
        cp -r /usr/share/doc/libdtab-dev/examples/bpf . && make -s -C bpf
        cp /lib/udev/rules.d/60-dtab.rules .""")
    work = installed.work
    output, _ = boot(kernels.get("6.12"), """
        mkdir -p /run /etc/udev/rules.d; ln -s udevadm /bin/systemd-udevd
        systemd-udevd --daemon >/dev/null 2>&1
        insmod dtab.ko; udevadm settle; stat -c %a:%g /dev/dtab
        echo dtab:x:77: >/etc/group; cp 60-dtab.rules /etc/udev/rules.d
        sh apply-rule; stat -c %a:%g /dev/dtab; udevadm control --exit
        ip link set lo up; ./dtab publish 0 --keys lines --seed 1 >/dev/null
        ./sampler sampler.bpf.o lo 0 1 >flows 2>messages &
        until [ -s flows ]; do sleep 0.1; done
        nc 127.0.0.1 9 2>/dev/null || kill $!
        wait $!; tail -1 messages""",
                     work / "6.12/dtab.ko", work / "6.12/dtab", work / "60-dtab.rules",
                     f"{next(work.glob('**/bin/udevadm'))}:/bin/udevadm",
                     "/usr/bin/getent:/bin/getent", "tools/install/apply-rule",
                     work / "bpf/sampler", work / "bpf/sampler.bpf.o", allow=["udevd"])
    # One packet for the attempt to connect, and one for its refusal.
    assert output[:5] == ["600:0", "660:77", "packets:", "2", "sampled,"]


@pytest.mark.parametrize("version", releases.COMMITS)
def test_upgrade(box, installed, sandbox, clone, boot, version):
    old = sandbox()
    release = old.add_kernel("6.12")
    run(["sh", "-ec", f"{clone} old; git -C old checkout -q {releases.COMMITS[version]}; "
         "make -C old deb"], cwd=old.work)
    old(f"""export DEBIAN_FRONTEND=noninteractive
        dpkg -i '{box.work}'/dkms_*.deb; dpkg -i old/build/deb/*.deb; rm -r old
        cp -r /usr/share/doc/libdtab-dev/examples/program /usr/share/doc/dtab-dkms/examples/module .
        cp /usr/bin/dtab old-dtab; make -s -C program; usermod -aG dtab nobody""")
    state = f"""dkms status dtab; modinfo -k {release} -F version dtab; dtab --version
        ls /usr/src; getent group dtab"""
    before, hashed = old(state), old("program/shard alpha")
    assert f"dtab/{version}, {release}" in before

    old(f"DEBIAN_FRONTEND=noninteractive dpkg -i '{box.work}'/deb/*.deb")
    new = installed("dtab --version").split()[1]
    assert new != version
    assert old(state) == before.replace(version, new)
    assert old(f"cat /lib/modules/{release}/dtab/include/dtab/*") \
        == run(["sh", "-c", "cat include/dtab/*"], cwd=ROOT)
    assert old("program/shard alpha") == hashed
    old(f"""make -C /lib/modules/{release}/build M=$PWD/module
        cp "$(modinfo -k {release} -n dtab)" .""")
    output, _ = boot(kernels.get("6.12"), """
        insmod dtab.ko; insmod dtab_example.ko; cat /sys/module/dtab/version
        ls /sys/module/dtab/holders; echo 192.168.1.1 | ./old-dtab hash --device --seed 42""",
                     old.work / "dtab.ko", old.work / "module/dtab_example.ko",
                     old.work / "old-dtab")
    assert output == [new, "dtab_example", "ada73872"]


def test_a_kernel_that_clang_built(installed, boot):
    """Only clang-N and ld.lld-N work here, so DKMS's own guess of CC=clang would fail."""
    release = installed.add_kernel("clang")
    try:
        installed(f"""
            mkdir broken; ln -s /bin/false broken/clang; ln -s /bin/false broken/ld.lld
            PATH=$PWD/broken:$PATH
            dkms autoinstall -k {release}
            cp -r /usr/share/doc/dtab-dkms/examples/flows clang; make -C clang KVER={release}
            cp "$(modinfo -k {release} -n dtab)" clang
            /etc/kernel/prerm.d/dkms {release}""")
    finally:
        shutil.rmtree(installed.modules / release)
    here = installed.work / "clang"
    output, _ = boot(kernels.get("clang"), """
        insmod dtab.ko; insmod dtab_flows.ko; ls /sys/module/dtab/holders""",
                     here / "dtab.ko", here / "dtab_flows.ko")
    assert output == ["dtab_flows"]


def test_removal(installed):
    old, new = installed.releases.values()
    listing = "cd /lib/modules; find . -name 'dtab*' | sort"
    installed(f"/etc/kernel/prerm.d/dkms {old}")
    assert installed(listing).split() == [f"./{new}/dtab", f"./{new}/updates/dkms/dtab.ko"]
    installed(f"dkms autoinstall -k {old}; test -s /lib/modules/{old}/dtab/Module.symvers")

    installed("dpkg --purge dtab dtab-dkms libdtab1 libdtab-dev python3-dtab")
    assert installed(listing) == ""
    assert installed("find /usr/src /usr/include /var/lib/dkms -maxdepth 1 -name 'dtab*'") == ""
