# SPDX-License-Identifier: GPL-2.0 OR MIT
# kernels: 6.12
# packages: clang libbpf-dev libpcap-dev
"""The two recipes that run in the kernel do their jobs as printed, in one guest.

The kernel code that the manual prints compiles.
"""

import re

import pytest

from harness import fleet, frames, guest, kernels
from harness.host import ROOT, run
from pages import blocks, follow, shape, split

FLOWS = frames.random_flows(4000, 3)

# A guest has no compiler and no sudo, and its loopback stands in for eth0.
# The sampler gets the traffic, and then the signal that a reader would send.
PRELUDE = """
set -e
cd /data
cp /modules/dtab_flows.ko /bin/sampler .
chmod 600 flows.dtab
ip link set lo name eth0 up
make() { [ -f dtab_flows.ko ]; }
modprobe() { [ -d /sys/module/dtab ] || insmod /modules/dtab.ko; }
sudo() {
    [ "$1" = ./sampler ] || { "$@"; return; }
    "$@" 2>messages &
    while [ ! -s packets.csv ]; do sleep 0.1; kill -0 $!; done
    replay eth0 <frames
    kill $!
    wait $!
    head -n 1 messages >&2
}
"""


@pytest.fixture(scope="module")
def done(tmp_path_factory):
    """Returns the directory, what the guest should print, what it did, and the sampler's rows."""
    directory = tmp_path_factory.mktemp("recipes")
    [table] = blocks("docs/recipes.md", "From jhash to a salt", "console")
    new, on_each_host, from_a_log = blocks("docs/recipes.md", "Flows on many hosts", "console")
    (directory / "flows.csv").write_text("\n".join([frames.HEADER, *map(str, FLOWS), ""]))
    (directory / "frames").write_bytes(frames.pack(frames.frame(flow.reply()) for flow in FLOWS))
    follow(new + from_a_log, directory)

    commands, shown = split(table + on_each_host)
    job = fleet.job()
    job.no_load, job.module = True, ["examples/flows"]
    job.file += [str(directory / "flows.dtab"), str(directory / "frames")]
    job.script = f"{PRELUDE}{commands}echo ===; cat packets.csv"
    outcome = guest.run(job, kernels.get("6.12"))
    assert not outcome.problems, outcome.output
    return directory, shown, *outcome.output.split("===\n")


def test_the_guest_prints_what_the_page_shows(done):
    _, shown, printed, _ = done
    assert shape(printed) == shape(shown)


def test_the_packets_are_those_of_the_flows_that_the_log_gives(done):
    directory, _, _, rows = done
    logged = set(map(frames.read_flow, (directory / "some-flows.csv").read_text().split()[1:]))
    assert logged and {frames.read_flow(row).reply() for row in rows.split()[1:]} == logged


def compile_for_kernel(source, directory):
    (directory / "Kbuild").write_text(f"obj-m := a.o\nccflags-y := -Werror -I{ROOT}/include\n")
    (directory / "a.c").write_text(source)
    run([*kernels.get("6.12").make, f"M={directory}", "a.o"])


def test_the_change_from_jhash_gives_the_example(tmp_path):
    """Undoing it must give a module again.  Its Bloom filter keeps dtab's header."""
    [diff] = blocks("docs/recipes.md", "From jhash to a salt", "diff")
    source = (ROOT / "examples/flows/dtab_flows.c").read_text()
    for hunk in re.split(r"(?m)^@@.*\n", diff)[1:]:
        before, after = ("".join(re.findall(rf"(?m)^[ {sign}](.*\n)", hunk)) for sign in "-+")
        assert source.count(after) == 1
        source = source.replace(after, before)
    assert "jhash_3words" in source and "dtab_salted_k2" not in source
    compile_for_kernel(f"#include <dtab/salt.h>\n{source}", tmp_path)


def test_the_readmes_module(tmp_path):
    [source] = blocks("README.md", "In a module", "c")
    header, statements = source.split("\n", 1)
    compile_for_kernel(f"""{header}
        #include <linux/kernel.h>
        struct queue {{ struct dtab_salt salt; }} *q;
        u32 address, buckets, bucket, hash;
        __be32 saddr, daddr, ports;
        void example(void);
        void example(void) {{ {statements} }}
        """, tmp_path)
