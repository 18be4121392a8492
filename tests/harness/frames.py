# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Flows, and the Ethernet frames that carry them."""

import random
import struct
from collections.abc import Iterable, Sequence
from ipaddress import IPv4Address, IPv6Address, ip_address
from typing import NamedTuple

TCP, UDP = 6, 17
HEADER = "src,dst,sport,dport,proto"
FIELDS = "src:ip,dst:ip,sport:u16,dport:u16,proto:u8"


class Flow(NamedTuple):
    src: IPv4Address | IPv6Address
    dst: IPv4Address | IPv6Address
    sport: int
    dport: int
    proto: int

    def __str__(self) -> str:
        return ",".join(map(str, self))

    def reply(self) -> "Flow":
        return Flow(self.dst, self.src, self.dport, self.sport, self.proto)


def read_flow(row: str) -> Flow:
    src, dst, sport, dport, proto = row.split(",")[:5]
    return Flow(ip_address(src), ip_address(dst), int(sport), int(dport), int(proto))


def random_flows(count: int, seed: int) -> list[Flow]:
    """Half are IPv4 and half IPv6, from the ranges for benchmarks and documentation."""
    draw = random.Random(seed)

    def address(ipv6: bool) -> IPv4Address | IPv6Address:
        return IPv6Address("2001:db8::") + draw.getrandbits(96) if ipv6 \
            else IPv4Address("198.18.0.0") + draw.getrandbits(17)

    return [Flow(address(i % 2 == 1), address(i % 2 == 1), draw.randrange(1024, 65536),
                 draw.choice((53, 80, 443)), draw.choice((TCP, UDP))) for i in range(count)]


def ethernet(kind: int, payload: bytes, tags: Sequence[int] = ()) -> bytes:
    """It is for another station, so that the stack drops it and sends no reply."""
    return (bytes.fromhex("020000000002020000000001")
            + b"".join(struct.pack("!HH", tag, 100) for tag in tags)
            + struct.pack("!H", kind) + payload)


def frame(flow: Flow, tags: Sequence[int] = (), options: bytes = b"", first: int | None = None,
          offset: int = 0) -> bytes:
    """The options are IPv4's, or IPv6 extension headers of which the first has that type.

    The checksums are zero.
    """
    payload = struct.pack("!HH16x", flow.sport, flow.dport)
    rest = flow.src.packed + flow.dst.packed + options + payload
    if flow.src.version == 4:
        return ethernet(0x0800, struct.pack("!BxHxxHBBxx", 0x45 + len(options) // 4,
                                            12 + len(rest), offset, 64, flow.proto) + rest, tags)
    return ethernet(0x86dd, struct.pack("!IHBB", 6 << 28, len(options + payload),
                                        flow.proto if first is None else first, 64) + rest, tags)


def pack(frames: Iterable[bytes]) -> bytes:
    """As tests/demo/replay.c reads them."""
    return b"".join(struct.pack("!H", len(one)) + one for one in frames)
