# SPDX-License-Identifier: GPL-2.0 OR MIT
# kernels: 6.12 rt 6.1 6.1-btf
# packages: clang libbpf-dev
"""Real packets through the XDP sampler.  $DTAB_KERNELS names other kernels for it."""

import os
import re
import struct
from collections import Counter

import model
import pytest

from harness import fleet, frames, guest, kernels
from harness.frames import TCP, UDP, ethernet, frame, read_flow

KERNELS = os.environ.get("DTAB_KERNELS", "6.12 rt").split()
SEED = bytes(range(32))
FLOWS = frames.random_flows(3000, 7)
V4, V6 = read_flow("192.0.2.1,198.51.100.2,1234,80,6"), read_flow("2001:db8::1,fe80::2,53,65535,17")


def counts(sample):
    last = [line for line in sample.messages if line.startswith("packets: ")][-1]
    return +Counter({name: int(n) for n, name in re.findall(r"(\d+) ([^,]+)", last)})


def test_two_guests_and_the_shell_pick_the_same_flows():
    first, second = fleet.in_two_guests(KERNELS, SEED.hex(), "1/10", FLOWS)
    chosen = fleet.in_shell(SEED.hex(), "10%", FLOWS)
    assert first.flows == second.flows == chosen
    assert 230 < len(chosen) < 370 and {flow.src.version for flow in chosen} == {4, 6}
    assert counts(first) == counts(second) == {"sampled": len(chosen),
                                               "not sampled": len(FLOWS) - len(chosen)}
    tag = model.Function("word", 64, 64, SEED, k=10).own_tag
    fingerprint = model.Stream(SEED, 2**32 - 1, 2**32 - 1, tag).bits(0, 64)
    assert all(sample.messages[1].endswith(f" {fingerprint:016x}") for sample in (first, second))
    assert len(chosen & fleet.in_shell("1", "10%", FLOWS)) < len(chosen) / 4


def test_narrow_hashes_and_the_default_scheme_agree_too():
    function = "--keys", "lines", "--hash-bits", "32"
    sample = fleet.in_guest(KERNELS[0], "5", "0.125", map(frame, FLOWS[:800]), function)
    assert len(sample.flows) > 50
    assert sample.flows == fleet.in_shell("5", "1/8", FLOWS[:800], function)


def extension(following, eights=0):
    return bytes([following, eights]) + bytes(6 + 8 * eights)


def fragment(following, offset):
    return struct.pack("!BBHI", following, 0xff, offset << 3 | 1, 9)


def changed(data, at, new):
    return data[:at] + new + data[at + len(new):]


@pytest.mark.parametrize("kernel", [KERNELS[0], "6.1-btf"])
def test_every_kind_of_frame(kernel):
    icmp, icmp6 = (flow._replace(sport=0, dport=0, proto=n) for flow, n in ((V4, 1), (V6, 58)))
    parsed = [
        (V4, frame(V4, options=bytes(40))), (V4, frame(V4, offset=0x2000)),
        (V4, frame(V4, (0x9100, 0x88a8, 0x8100, 0x8100))), (V4, frame(V4) + bytes(9000)),
        (V4._replace(proto=132), frame(V4._replace(proto=132))),
        (icmp, frame(V4._replace(proto=1))), (icmp6, frame(V6._replace(proto=58))),
        (V6, frame(V6, (0x8100,), extension(43) + extension(60, 3) + extension(UDP, 40), 0)),
        (V6, frame(V6, options=fragment(UDP, 0), first=44)),
        (V6, frame(V6, options=extension(60) * 5 + extension(UDP), first=60))]
    unparsed = {
        "not IP": [ethernet(0x0806, bytes(28)), ethernet(0x8847, bytes(40), (0x8100,))],
        "later fragments": [frame(V4, offset=185), frame(V6, (), fragment(TCP, 185), 44)],
        "malformed": [
            frame(V4)[:33], frame(V4)[:37], frame(V6)[:53], frame(V6)[:57],
            frame(V4, (0x8100,) * 5), changed(frame(V4), 14, b"\x44"),
            changed(frame(V4), 14, b"\x65"), changed(frame(V6), 14, b"\x40"),
            changed(frame(V4), 16, b"\0\x16"), changed(frame(V6), 18, b"\0\x03"),
            changed(frame(V4), 16, bytes(2)), changed(frame(V6), 18, bytes(2)),
            frame(V6, options=extension(60) * 6 + extension(UDP), first=60),
            frame(V6, options=extension(UDP, 40), first=0)[:100]]}
    sample = fleet.in_guest(kernel, "1", "1", [
        *(data for _, data in parsed), *(data for kind in unparsed.values() for data in kind)])
    assert sample.rows == [f"{flow},{len(data)}" for flow, data in parsed]
    assert counts(sample) == {"sampled": len(parsed),
                              **{name: len(kind) for name, kind in unparsed.items()}}


def test_the_stacks_own_packets_and_an_emptied_slot():
    sample = fleet.in_guest(KERNELS[0], "1", "100%", [frame(V4)], commands="""
        nc 127.0.0.1 9 2>/dev/null || nc ::1 9 2>/dev/null || kill -USR1 $sampler
        until grep -q packets messages; do sleep 0.1; done
        dtab unpublish 0; replay <frames; dtab publish 0 --scheme word --seed 2 >/dev/null""")
    assert sorted((str(f.src), f.proto, 9 in (f.sport, f.dport)) for f in sample.flows) == \
        [("127.0.0.1", TCP, True)] * 2 + [("::1", TCP, True)] * 2
    assert counts(sample) == {"sampled": 4, "without a function": 1}
    assert sample.messages[3].startswith("packets: 4 sampled")
    assert "not whole" in sample.messages[-2] and sample.messages[-1] == "status 1"


@pytest.fixture(scope="module")
def refusals():
    job = fleet.job()
    job.script = """dtab publish 1 --scheme grid --seed 1 >/dev/null
        dtab publish 2 --scheme word --seed 1 >/dev/null
        for arguments in 'lo 0 1' 'lo 1 1' 'lo 64 1' 'lo 2 0' 'lo 2 2' 'lo 2 1/0' 'lo 2 1e-3' \\
                'lo 2 0.0000000000000001' 'eth9 2 1'; do
            echo "$arguments: $(sampler /data/sampler.bpf.o $arguments 2>&1) $?"
        done
        mkdir /etc; echo nobody:x:65534:65534::/:/bin/sh >/etc/passwd
        last() { echo "$1: $(su "$2" -c "sampler $3 lo 2 1" 2>&1 | tail -1)"; }
        last 'no device' nobody /data/sampler.bpf.o; chmod 666 /dev/dtab
        last 'no capability' nobody /data/sampler.bpf.o
        echo root:x:0:0::/:/bin/sh >>/etc/passwd
        sed s,Dual.MIT/GPL,Proprietary_, /data/sampler.bpf.o >/data/closed.o
        last 'bad program' root /data/closed.o"""
    return dict(line.split(": ", 1)
                for line in guest.run(job, kernels.get(KERNELS[0])).output.splitlines())


def test_root_is_not_blamed_for_a_module_without_btf():
    job = fleet.job()
    job.script = "dtab publish 0 --scheme word --seed 1; sampler /data/sampler.bpf.o lo 0 1"
    last = guest.run(job, kernels.get("6.1")).output.splitlines()[-1]
    assert "reads no-btf" in last and "root" not in last


@pytest.mark.parametrize("arguments, cause", [
    ("lo 0 1", "no function for flows"), ("lo 1 1", "no function for flows"), ("lo 64 1", "SLOT"),
    *((f"lo 2 {rate}", "RATE") for rate in ("0", "2", "1/0", "1e-3", "0.0000000000000001")),
    ("eth9 2 1", "No such device"), ("no device", "be root"), ("no capability", "no permission"),
    ("bad program", "the reason is in the messages above")])
def test_refusals(refusals, arguments, cause):
    assert cause in refusals[arguments]
