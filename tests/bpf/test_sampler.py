# SPDX-License-Identifier: GPL-2.0 OR MIT
# kernels: 6.12 rt 6.1 6.1-btf
# packages: clang libbpf-dev libpcap-dev tcpdump iproute2 wireguard-tools
"""Real packets through the sampler.  $DTAB_KERNELS names other kernels for it.

Boots are slow, so in_guest.sh plays many scenes in each, and the tests judge the files it leaves.
"""

import base64
import io
import os
import re
import struct
import subprocess
import tarfile
from collections import Counter
from pathlib import Path

import model
import pytest

from harness import build, fleet, frames, guest, kernels, packages, stock
from harness.frames import TCP, UDP, ethernet, frame, read_flow
from harness.host import run, tail

KERNELS = os.environ.get("DTAB_KERNELS", "6.12 rt").split()
SEED = bytes(range(32))
FLOWS = frames.random_flows(3000, 7)
V4, V6 = read_flow("192.0.2.1,198.51.100.2,1234,80,6"), read_flow("2001:db8::1,fe80::2,53,65535,17")
AH = 51


def extension(following, eights=0):
    return bytes([following, eights]) + bytes(6 + 8 * eights)


def authentication(following, fours=4):
    return bytes([following, fours]) + b"\xee" * (6 + 4 * fours)


def fragment(following, offset):
    return struct.pack("!BBHI", following, 0xff, offset << 3 | 1, 9)


def changed(data, at, new):
    return data[:at] + new + data[at + len(new):]


def portless(flow, proto):
    return flow._replace(sport=0, dport=0, proto=proto), frame(flow._replace(proto=proto))


PARSED = [
    (V4, frame(V4, options=bytes(40))), (V4, frame(V4, offset=0x2000)),
    (V4, frame(V4, (0x9100, 0x88a8, 0x8100, 0x8100))), (V4, frame(V4, (0x88a8,) + (0x8100,) * 3)),
    # A priority and VLAN 0, and then a tag of all zeros.
    *((V4, changed(frame(V4, (0x8100,)), 14, control)) for control in (b"\xb0\0", b"\0\0")),
    # Lengths around two sizes of reservation.  The last leaves IP's header outside the linear part.
    *((V4, frame(V4).ljust(length, b"\xa5")) for length in (128, 129, 2048, 2049, 9000)),
    (V4.reply(), frame(V4.reply())), (V4._replace(proto=132), frame(V4._replace(proto=132))),
    portless(V4, 1), portless(V6, 58), portless(V4, AH), portless(V6, 50),
    (V6, frame(V6, (0x8100,), extension(43) + extension(60, 3) + extension(UDP, 40), 0)),
    (V6, frame(V6, options=fragment(UDP, 0), first=44)),
    (V6, frame(V6, options=authentication(UDP), first=AH)),
    (V6, frame(V6, options=extension(AH) + authentication(60, 6) + extension(UDP, 1), first=0)),
    (V6, frame(V6, options=extension(60) * 5 + extension(UDP), first=60))]
UNPARSED = {
    "not IP": [ethernet(0x0806, bytes(28)), ethernet(0x8847, bytes(40), (0x8100,))],
    "later fragments": [frame(V4, offset=185), frame(V6, (), fragment(TCP, 185), 44)],
    "malformed": [
        frame(V4)[:33], frame(V4)[:37], frame(V6)[:53], frame(V6)[:57],
        frame(V4, (0x8100,) * 5), changed(frame(V4), 14, b"\x44"),
        changed(frame(V4), 14, b"\x65"), changed(frame(V6), 14, b"\x40"),
        changed(frame(V4), 16, b"\0\x16"), changed(frame(V6), 18, b"\0\x03"),
        changed(frame(V4), 16, bytes(2)), changed(frame(V6), 18, bytes(2)),
        frame(V6, options=extension(60) * 6 + extension(UDP), first=60),
        frame(V6, options=authentication(UDP, 40), first=AH)[:100],
        frame(V6, options=extension(UDP, 40), first=0)[:100]]}
# Some have equal addresses, so that the ports decide which end comes first.
MIXED = [either for one in FLOWS[:150]
         for flow in (one, one._replace(dst=one.src), portless(one, 1)[0])
         for either in (flow, flow.reply())]
FEW = FLOWS[:4]
REPLIES = [flow.reply() for flow in FEW]
TRAFFIC = {
    "kinds": [*(data for _, data in PARSED), *sum(UNPARSED.values(), [])],
    "flows": list(map(frame, MIXED)),
    "few": [frame(flow, (0x8100,) * (i // 2)) for i, flow in enumerate(FEW)],
    "replies": [frame(flow, (0x88a8,) * (i // 2)) for i, flow in enumerate(REPLIES)],
    "bare": [frame(flow)[14:] for flow in FEW],
    "bare-replies": [frame(flow)[14:] for flow in REPLIES],
    "large": [frame(V4) + bytes(33000)] * 20}
REFUSALS = {
    "empty-slot": ("lo 9 1", "no function for flows", 1),
    "narrow-keys": ("lo 2 1", "no function for flows", 1),
    "slot": ("lo 64 1", "SLOT", 2),
    **{f"rate{i}": (f"lo 0 {rate}", "RATE", 2)
       for i, rate in enumerate(("0", "2", "1/0", "1e-3", "0.0000000000000001"))},
    "option": ("--both lo 0 1", "usage", 2),
    "interface": ("eth9 0 1", "No such device", 1),
    "folder": ("--write /nowhere/pcap lo 0 1", "/nowhere/pcap: No such file", 1)}


def counts(messages):
    last = [line for line in messages if line.startswith("packets: ")][-1]
    return +Counter({name: int(n) for n, name in re.findall(r"(\d+) ([^,]+)", last)})


class Results:
    """The files of one boot, with a sampler's under its name."""

    def __init__(self, folder):
        self.folder = folder

    def text(self, name):
        return (self.folder / name).read_text()

    def messages(self, name):
        return self.text(f"{name}.err").splitlines()

    def rows(self, name):
        header, *rows = self.text(f"{name}.out").splitlines()
        assert header == "src,dst,sport,dport,proto,bytes"
        return rows

    def ending(self, name):
        """The last message, and the exit status."""
        *_, last, status = self.messages(name)
        return last, int(status.removeprefix("status "))

    def tcpdump(self, name):
        """The link type, and each packet's time and bytes, as tcpdump reads them."""
        with (self.folder / name).open("rb") as file:
            shown = subprocess.run(["tcpdump", "-r", "-", "-nqtt", "-xx"], stdin=file,
                                   capture_output=True, text=True, check=True)
        packets = re.split(r"(?m)^(\d+\.\d{6}) ", shown.stdout)[1:]
        # tcpdump may dump a payload that it does not know, before it dumps the whole packet.
        dumps = [text[text.rindex("\t0x0000:"):] for text in packets[1::2]]
        return (re.search(r"link-type (\w+)", shown.stderr)[1], list(map(float, packets[::2])),
                [bytes.fromhex(re.sub(r"0x\w+:", "", dump)) for dump in dumps])

    def original_lengths(self, name):
        data, at, lengths = (self.folder / name).read_bytes(), 24, []
        while at < len(data):
            saved, original = struct.unpack_from("=II", data, at + 8)
            lengths.append(original)
            at += 16 + saved
        return lengths


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    """What the guests find in /data."""
    folder = tmp_path_factory.mktemp("data")
    fleet.new_function(folder / "word.dtab", *fleet.FUNCTION, "--seed", SEED.hex())
    fleet.new_function(folder / "narrow.dtab", "--scheme", "poly", "--key-bits", "64",
                       "--hash-bits", "32", "--seed", "5")
    for name, traffic in TRAFFIC.items():
        (folder / name).write_bytes(frames.pack(traffic))
    (folder / "refusals").write_text("".join(f"{name} {arguments}\n"
                                             for name, (arguments, *_) in REFUSALS.items()))
    return folder


def play(kernel, scenes, data, folder, job):
    job.file += map(str, data.iterdir())
    job.set_job(Path(__file__).with_name("in_guest.sh"), scenes.split())
    if "tun" in job.driver:
        job.program.append("tests/bpf/with_tun.c")
        job.script = f"with_tun {job.script}"
    outcome = guest.run(job, kernels.get(kernel))
    assert not outcome.problems, tail(outcome.log, 30)
    with tarfile.open(fileobj=io.BytesIO(base64.b64decode(outcome.output))) as archive:
        for member in filter(tarfile.TarInfo.isfile, archive):
            (folder / Path(member.name).name).write_bytes(archive.extractfile(member).read())
    if complaints := (folder / "complaints").read_text():
        pytest.fail(tail(complaints, 10) + "".join(f"\n{path.name}: {tail(path.read_text(), 10)}"
                                                   for path in folder.glob("*.err")))
    return Results(folder)


@pytest.fixture(scope="module")
def new(data, tmp_path_factory):
    # "make test-distros" does not read this file's header.
    packages.require(guest.header(Path(__file__), "packages"))
    job = fleet.job()
    job.driver += stock.DRIVERS
    job.nic += ["any_layout=on", "disable-modern=on,any_layout=off"]
    job.allow.append(r"XDP request \d+ queues")
    job.program.append("tests/bpf/big_tcp.c")
    job.bpf.append("tools/bench/xdp/empty.bpf.c")
    job.file += ["/bin/ip:/sbin/ip", "/usr/bin/wg:/bin/wg"]
    return play(KERNELS[0], "kinds choices stack overload virtio tun wireguard refusals", data,
                tmp_path_factory.mktemp("new"), job)


@pytest.fixture(scope="module")
def old(data, tmp_path_factory):
    job = fleet.job()
    job.driver.append("tun")
    return play("6.1-btf", "old_kernel", data, tmp_path_factory.mktemp("old"), job)


def rows_of(flows, traffic):
    return [f"{flow},{len(data)}" for flow, data in zip(flows, traffic, strict=True)]


def test_two_guests_and_the_shell_pick_the_same_flows(data, tmp_path):
    first, second = fleet.in_two_guests(KERNELS[::-1], data / "word.dtab", "1/10", FLOWS)
    chosen = fleet.in_shell(data / "word.dtab", "10%", FLOWS)
    assert first.flows == {flow.reply() for flow in second.flows} == chosen
    assert 230 < len(chosen) < 370 and {flow.src.version for flow in chosen} == {4, 6}
    assert counts(first.messages) == counts(second.messages) == {
        "sampled": len(chosen), "not sampled": len(FLOWS) - len(chosen)}
    tag = model.Function("word", 64, 64, SEED, k=10).own_tag
    fingerprint = model.Stream(SEED, 2**32 - 1, 2**32 - 1, tag).bits(0, 64)
    assert all(sample.messages[-2].endswith(f" {fingerprint:016x}") for sample in (first, second))
    fleet.new_function(tmp_path / "other", *fleet.FUNCTION, "--seed", "1")
    assert len(chosen & fleet.in_shell(tmp_path / "other", "10%", FLOWS)) < len(chosen) / 4


@pytest.mark.parametrize("name, options", [("both-ways", []), ("one-way", ["--one-way"])])
def test_narrow_hashes_agree_too_and_the_command_reads_the_rows(new, data, name, options):
    picked = set(map(read_flow, new.rows(name)))
    assert len(picked) > 50
    assert picked == fleet.in_shell(data / "narrow.dtab", "1/8", MIXED, *options)
    assert (picked == {flow.reply() for flow in picked}) == (name == "both-ways")
    again = run([
        build.command(None), "sample", "--rate", "1/8", "--function", data / "narrow.dtab",
        "--flow", frames.HEADER, *options, new.folder / f"{name}.out"])
    # The command also warns, rightly, that these rows are a sample already.
    assert again.partition("dtab: warning")[0] == new.text(f"{name}.out")


@pytest.mark.parametrize("boot, name", [
    ("new", "kinds"), ("new", "kinds-xdp"),
    pytest.param("old", "kinds-xdp", marks=pytest.mark.old_kernel)])
def test_every_kind_of_frame(request, boot, name):
    results = request.getfixturevalue(boot)
    flows, sent = zip(*PARSED)
    assert results.rows(name) == rows_of(flows, sent)
    assert counts(results.messages(name)) == {
        "sampled": len(PARSED), **{fate: len(kind) for fate, kind in UNPARSED.items()}}
    assert results.ending(name)[1] == 0
    link, times, packets = results.tcpdump(f"{name}.pcap")
    assert link == "EN10MB" and packets == list(sent)
    assert results.original_lengths(f"{name}.pcap") == list(map(len, sent))
    assert times == sorted(times)
    assert int(results.text("before")) <= times[0] < times[-1] < int(results.text("after")) + 1


def test_a_capture_is_private_or_takes_the_place_of_the_rows(new):
    assert new.text("mode") == "600\n"
    assert new.tcpdump("piped.out")[2] == [data for _, data in PARSED]


def test_a_second_xdp_program_is_refused_by_name(new):
    last, status = new.ending("second-xdp")
    assert "lo already has an XDP program, sample_xdp (id " in last and status == 1


def test_the_stacks_own_packets_come_once_and_an_emptied_slot_is_told(new):
    assert [(str(flow.src), flow.proto, flow.sport == 9, flow.dport == 9)
            for flow in map(read_flow, new.rows("stack"))] == [
        (address, TCP, reply, not reply) for address in ("127.0.0.1", "::1")
        for reply in (False, True)]
    messages = new.messages("stack")
    assert messages[1].startswith("packets: 4 sampled") and "being missed" in messages[2]
    assert counts(messages) == {"sampled": 4, "without a function": len(FEW)}
    assert "not whole" in messages[-2] and messages[-1] == "status 1"


def test_big_tcp(new):
    lengths = [int(row.split(",")[5]) for row in new.rows("big")]
    assert max(lengths) > 2**16 + 100 and sum(lengths) > 4 << 20
    assert counts(new.messages("big")) == {"sampled": len(lengths)}
    assert int(new.text("big.size")) == 24 + sum(16 + min(n, 2**18) for n in lengths)


def test_a_full_ring_is_counted(new):
    found = counts(new.messages("behind"))
    assert found["lost"] and found["sampled"] == len(new.rows("behind")) == 600 - found["lost"]
    last, status = new.ending("behind")
    assert "not whole" in last and status == 1


def test_a_full_disk_is_an_error(new):
    assert new.ending("full") == ("sampler: /small/pcap: No space left on device", 1)


def test_virtio_in_both_directions_beside_xdp(new):
    sent = TRAFFIC["few"] + TRAFFIC["replies"]
    assert new.rows("virtio") == rows_of(FEW + REPLIES, sent)
    assert new.tcpdump("virtio.pcap")[2] == sent


def test_xdp_is_native_or_says_why_not(new):
    assert new.rows("native") == rows_of(REPLIES, TRAFFIC["replies"])
    assert new.rows("generic") == rows_of(FEW, TRAFFIC["few"])
    assert re.search(r"eth0: .* xdp .*eth1: .* xdpgeneric ", new.text("attached"), re.DOTALL)
    assert "generic" not in new.text("native.err")
    assert "generic XDP on eth1: its driver refuses native XDP" in new.text("generic.err")
    assert all("only the incoming" in new.text(f"{name}.err") for name in ("native", "generic"))


def test_sigkill_leaves_nothing_attached(new):
    assert {new.ending(name)[1] for name in ("native", "generic", "virtio")} == {128 + 9}
    sockets = [len(new.text(name).partition("Inode\n")[2].splitlines())
               for name in ("attached", "killed")]
    assert sockets == [1, 0] and "xdp" not in new.text("killed")


@pytest.mark.parametrize("name", ["tun", "wireguard"])
def test_no_link_header(new, name):
    assert new.rows(name) == rows_of(FEW + REPLIES, TRAFFIC["bare"] + TRAFFIC["bare-replies"])
    assert counts(new.messages(name)) == {"sampled": 8}


@pytest.mark.old_kernel
def test_an_interface_goes_down_and_away(new, old):
    assert "tun0 is down" in new.messages("tun")[1] and "tun0 is up" in new.messages("tun")[2]
    for last, status in new.ending("tun"), old.ending("gone"):
        assert "has gone away" in last and status == 1
    link, _, packets = new.tcpdump("tun.pcap")
    assert link == "RAW" and packets == TRAFFIC["bare"] + TRAFFIC["bare-replies"]


@pytest.mark.old_kernel
def test_xdp_needs_ethernet(new, old):
    for last, status in new.ending("tun-xdp"), old.ending("tun-xdp"):
        assert "tun0 has no Ethernet headers" in last and status == 1


@pytest.mark.old_kernel
def test_on_6_1_it_takes_xdp_by_itself(old):
    said = old.text("kinds-xdp.err")
    assert "taking XDP" in said and "only the incoming packets" in said and "libbpf" not in said


@pytest.mark.old_kernel
def test_root_is_not_blamed_for_a_module_without_btf(data, tmp_path):
    last, _ = play("6.1", "without_btf", data, tmp_path, fleet.job()).ending("no-btf")
    assert "reads no-btf" in last and "root" not in last


@pytest.mark.parametrize("name, cause, status", [
    *((name, cause, status) for name, (_, cause, status) in REFUSALS.items()),
    ("no-device", "be root", 1), ("no-capability", "no permission", 1),
    ("bad-program", "the reason is in the messages above", 1),
    ("other-object", "is not the sampler.bpf.o", 1)])
def test_refusals(new, name, cause, status):
    last, ended = new.ending(name)
    assert cause in last and ended == status and not new.text(f"{name}.out")
