# SPDX-License-Identifier: GPL-2.0 OR MIT
"""--flow: one key for a connection, whichever tool logged it and in whichever direction."""

import ipaddress
import random
import struct

import pytest
from command import SIMPLE, library, noted, output, refusal, text

COLUMNS = "src,dst,sport,dport,proto"
FIELDS = "src:ip,dst:ip,sport:u16,dport:u16,proto:u8"
WITH_PORTS = 6, 17, 33, 132, 136
A, B, A6, B6 = "192.0.2.1", "198.51.100.2", "2001:db8::1", "ff02::fb"
FLOWS = [(B, A, 443, 40001, 6), (A6, B6, 5353, 5353, 17), (A, B, 0, 0, 1), (B6, A6, 0, 0, 58)]


def key(src, dst, sport, dport, proto, one_way=False):
    ends = [(ipaddress.ip_address(address if ":" in address else f"::ffff:{address}").packed,
             port if proto in WITH_PORTS else 0) for address, port in ((src, sport), (dst, dport))]
    first, second = ends if one_way else sorted(ends)
    return first[0] + second[0] + struct.pack(">HHB", first[1], second[1], proto)


def hashes(flows, one_way=False):
    return library([key(*flow, one_way) for flow in flows], key_bits=64)


def table(flows):
    return text([COLUMNS, *(",".join(map(str, flow)) for flow in flows)])


def flow_hashes(content, *options, columns=COLUMNS):
    return output("hash", *SIMPLE, "--flow", columns, *options, keys=content)


@pytest.mark.parametrize("one_way", [False, True])
def test_the_three_steps(one_way):
    draw = random.Random(1)
    addresses = [A, B, "192.0.2.0", "0.0.0.0", A6, B6, "2001:db8::100", "2001:db9::", "::"]
    ports = [0, 1, 255, 256, 65535]
    flows = [(*draw.choices(addresses, k=2), *draw.choices(ports, k=2), proto)
             for proto in [*range(256), *WITH_PORTS * 200]]
    assert flow_hashes(table(flows), *["--one-way"] * one_way) == hashes(flows, one_way)


def test_both_directions_get_one_decision():
    there = [(f"10.0.{i >> 8}.{i & 255}", B, i, 443, 6) for i in range(2000)]
    back = [(dst, src, dport, sport, proto) for src, dst, sport, dport, proto in there]

    def kept(flows, *options):
        rows = output("sample", *SIMPLE, "--rate=10%", "--flow", COLUMNS, *options,
                      keys=table(flows)).decode().splitlines()[1:]
        return {max(int(port) for port in row.split(",")[2:4] if port != "443") for row in rows}

    assert kept(there) == kept(back) and 140 < len(kept(there)) < 260
    assert len(kept(there, "--one-way") & kept(back, "--one-way")) < 60


def test_one_way_is_the_list_of_five_fields():
    content = table(FLOWS)
    assert flow_hashes(content, "--one-way") == \
        output("hash", *SIMPLE, "--field", FIELDS, keys=content)


ZEEK_HEAD = ("#separator \\x09\n#set_separator\t,\n#empty_field\t(empty)\n#unset_field\t-\n"
             "#path\tconn\n#open\t2026-03-04-05-06-07\n"
             "#fields\tid.orig_h\tid.orig_p\tid.resp_h\tid.resp_p\tproto\ttunnels\n"
             "#types\taddr\tport\taddr\tport\tenum\tset[string]\n")
ZEEK_ROWS = (f"{A}\t40001\t{B}\t443\ttcp\tCa,Cb\n{A6}\t5353\t{B6}\t5353\tudp\t-\n"
             f"{A}\t8\t{B}\t0\ticmp\t-\n{A6}\t135\t{B6}\t136\ticmp\t-\n")
ZEEK = ZEEK_HEAD + ZEEK_ROWS + "#close\t2026-03-04-06-00-00\n"
ZEEK_COLUMNS = "id.orig_h,id.resp_h,id.orig_p,id.resp_p,proto"
LOGS = {
    "zeek": (ZEEK, ZEEK_COLUMNS),
    "zeek by number": (ZEEK, "1,3,2,4,5"),
    "nfdump": (f"sa,da,sp,dp,pr\n{B},{A},443,40001,TCP\n  {A6},  {B6},  5353,  5353,UDP  \n"
               f"{A},{B},0,8.0,ICMP\n{A6},{B6},0,34560,ICMP6\n", "sa,da,sp,dp,pr"),
    "tshark": (f"src\tdst\tsport\tdport\tproto\n{A}\t{B}\t40001\t443\t6\n"
               f"{B6}\t{A6}\t5353\t5353\t17\n{A},{B}\t{B},{A}\t53\t999\t1,17\n{A6}\t{B6}\t\t\t58\n",
               COLUMNS),
    "quoted": (f'"Src","Dst","SPort","DPort","Proto"\r\n"{A}","{B}","40001","443","Tcp"\r\n'
               f'"[{A6}]","[{B6}]","5353","5353","udp"\r\n"::ffff:{A}","{B}","-","-","icmp"\r\n'
               f'"{A6}","{B6}","","","IPv6-ICMP"\r\n', COLUMNS),
    "cloud": (f"version src dst sport dport proto status\n2 {B} {A} 443 40001 6 OK\n"
              f"2 {A6} {B6} 5353 5353 17 OK\n2 {B} {A} 0 0 1 OK\n2 {A6} {B6} 0 0 58 OK\n", COLUMNS),
}


@pytest.mark.parametrize("tool", LOGS)
def test_each_tools_log_gives_the_same_keys(tool):
    content, columns = LOGS[tool]
    assert flow_hashes(content, columns=columns) == hashes(FLOWS)


@pytest.mark.parametrize("key_options", [("--flow", ZEEK_COLUMNS), ("--flow", "1,3,2,4,5"),
                                         ("--field", "id.orig_h:ip")])
def test_a_sample_or_a_shard_of_zeeks_log_has_its_whole_head(tmp_path, key_options):
    for copies in 1, 2:
        assert noted("sample", *SIMPLE, "--rate=1", *key_options, keys=ZEEK * copies)[0] == \
            (ZEEK_HEAD + ZEEK_ROWS * copies).encode()
    noted("shard", *SIMPLE, "--buckets=3", "--output", tmp_path, *key_options, keys=ZEEK)
    assert [path.read_text().startswith(ZEEK_HEAD) for path in tmp_path.iterdir()] == [True] * 3


NAMES = {"hopopt": 0, "IGMP": 2, "ipv4": 4, "ipencap": 4, "IP-in-IP": 4, "dccp": 33, "3PC": 34,
         "TP++": 39, "IPv6": 41, "ipv6_frag": 44, "GRE": 47, "esp": 50, "AH": 51, "icmp6": 58,
         "ICMPv6": 58, "ipv6-icmp": 58, "ospf": 89, "OSPFIGP": 89, "AX.25": 93, "pim": 103,
         "vrrp": 112, "L2TP": 115, "SCTP": 132, "Mobility Header": 135, "udplite": 136,
         "UDP-Lite": 136, "UDP-L": 136, "ethernet": 143, "0x11": 17, "006": 6}


def test_names_of_protocols():
    assert flow_hashes(table((A, B, 1, 2, name) for name in NAMES)) == \
        hashes((A, B, 1, 2, number) for number in NAMES.values())


def test_only_the_name_icmp_between_ipv6_addresses_is_58():
    given = [(A6, B6, "ICMP"), (A6, B6, 1), (A6, B, "icmp"), (f"::ffff:{A}", B6, "icmp")]
    assert flow_hashes(table((a, b, 0, 0, proto) for a, b, proto in given)) == \
        hashes((a, b, 0, 0, proto) for (a, b, _), proto in zip(given, (58, 1, 1, 1)))


def test_ipip_has_two_meanings():
    hashed, said = noted("hash", *SIMPLE, "--flow", COLUMNS, keys=table([(A, B, 0, 0, "IPIP")]))
    assert hashed == hashes([(A, B, 0, 0, 94)]) and "export protocols as numbers" in said


def test_five_fields_that_count_icmps_type_as_a_port():
    said = noted("hash", *SIMPLE, "--field", FIELDS, keys=table([(A, B, 8, 0, 1)]))[1]
    assert ":2: " in said and "use --flow" in said and "every other file" in said


@pytest.mark.parametrize("row, message", [
    (f"{A}\t{B}\t\t80\ttcp", "column 3 (sport): '' is empty"),
    (f"{A}\t{B}\t1\t65536\t17", "column 4 (dport): '65536' is not a port"),
    (f"{A}\t{B}\t1\t0.0.0.1\t17", "'0.0.0.1' is not a port"),
    (f"{A}\t{B}\t1\t2\tTLSv1.2", "column 5 (proto): 'TLSv1.2' is not an IP protocol"),
    (f"{A}\t{B}\t1\t2\t256", "'256' is not an IP protocol"),
    (f"{A}\t{B}\t1\t2\t17,6", "'17,6' is not an IP protocol"),
    (f"{A},{A}\t{B},{B}\t1\t2\t17", "column 1 (src)"),
    (f"{A}\thost\t1\t2\t6", "column 2 (dst): 'host' is not an ip address")])
def test_a_row_that_is_no_flow(row, message):
    content = text([COLUMNS.replace(",", "\t"), row])
    assert message in refusal(1, "hash", *SIMPLE, "--flow", COLUMNS, keys=content)


def test_verify_counts_a_connection_once():
    content = table([(A, B, 1, 2, "tcp"), (B, A, 2, 1, 6)])
    assert b"keys: 1\nrepeats: 1\n" in output("verify", *SIMPLE, "--flow", COLUMNS, keys=content)


def test_columns_in_a_logs_own_order_are_explained():
    assert "SRC,DST,SPORT,DPORT,PROTO in that order" in refusal(
        1, "hash", "--seed=1", "--flow=1,2,3,4,5", keys="192.0.2.1,32132,192.0.2.2,443,6\n")
