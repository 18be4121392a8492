# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Keys of several columns: names, types, delimiters and quotes."""

import csv
import io
import ipaddress
import random
import struct

import pytest
from command import SIMPLE, library, noted, output, refusal, run


def strings(*keys):
    return library(keys, key_bits=64)


def hashes(field, content, *options):
    return output("hash", *SIMPLE, "--field", field, *options, keys=content)


V6 = ipaddress.ip_address("2001:db8::a1").packed
V4 = ipaddress.ip_address("::ffff:192.0.2.7").packed
UUID = "123e4567-e89b-12d3-a456-426614174000"


@pytest.mark.parametrize("kind, key, spellings", [
    ("ip", V6, ["2001:db8::a1", "2001:0DB8:0:0:0:0:0:00A1", "[2001:db8::a1]",
                "2001:db8::0.0.0.161"]),
    ("ip", V4, ["192.0.2.7", "::ffff:192.0.2.7", "::FFFF:c000:207", '" 192.0.2.7"',
                "\u00a0192.0.2.7"]),
    ("mac", bytes.fromhex("001b0a4c5e6f"), [
        "00:1b:0a:4c:5e:6f", "00-1B-0A-4C-5E-6F", "001b.0a4c.5e6f", "001B0A4C5E6F",
        "0:1b:a:4c:5e:6f", "001b0a-4c5e6f", "001b-0a4c-5e6f", "00 1b 0a 4c 5e 6f"]),
    ("uuid", bytes.fromhex(UUID.replace("-", "")), [
        UUID, UUID.upper(), "{" + UUID + "}", "URN:uuid:" + UUID, UUID.replace("-", "")]),
    ("u8", b"\xff", ["255", "0xff", "+0255", '="255"']),
    ("u16", b"\x01\xbb", ["443", "0x1BB"]),
    ("u32", b"\xc0\x00\x02\x07", ["3221225991", "192.0.2.7"]),
    ("u64", b"\xff" * 8, [str(2**64 - 1)]),
    ("i64", struct.pack(">q", -2), ["-2", "\u22122", "-0x2"]),
    ("i64", struct.pack(">q", -2**63), [str(-2**63)]),
    ("hex", b"\x00\xff\n", ["00ff0a", "0X00FF0A", "\\x00ff0a"]),
    ("text", 'caf\u00e9 "x"'.encode(), [' caf\u00e9 "x" ', '"caf\u00e9 ""x"""']),
])
def test_every_spelling_gives_the_same_key(kind, key, spellings):
    content = "".join(f"x,{spelling}\n" for spelling in spellings)
    assert hashes(f"2:{kind}", content) == strings(key) * len(spellings)


@pytest.mark.parametrize("kind, values", [
    ("ip", ["1.2.3", "1.2.3.256", "01.2.3.4", "1.2.3.4:80", "10.0.0.0/8", "fe80::1%eth0", "7",
            "1::2::3", "[::1]:80", ""]),
    ("mac", ["00:1b:0a:4c:5e", "00:1b-0a:4c:5e:6f", "001b.0a4c.5e6", "0:1:2:3:4:5:6", "0:1:2:3:4:",
             "g0:1b:0a:4c:5e:6f", "1b0a4c5e6f"]),
    ("uuid", [UUID[:-1], UUID + "0", UUID.replace("-", "_"), "{" + UUID]),
    ("u8", ["256", "-1", "1.0", "tcp", "0.0.0.6"]), ("u16", ["65536", "1e3"]),
    ("u32", [str(2**32)]), ("u64", [str(2**64)]),
    ("i64", [str(2**63), str(-2**63 - 1), "--1", "-+1", "-"]), ("hex", ["abc", "zz"]),
])
def test_a_misfit_names_the_file_line_column_and_value(tmp_path, kind, values):
    for value in values:
        (tmp_path / "f.csv").write_text(f"n,v\n\nx,{value}\n")
        assert f"f.csv:3: column 2 (v): '{value}' is " in refusal(
            1, "hash", *SIMPLE, "--field", f"v:{kind}", "f.csv", cwd=tmp_path)


def test_a_flow_is_37_bytes_in_the_order_given():
    content = "proto;dport;sport;dst;src;n\n17;53;5353;2001:db8::a1;192.0.2.7;1\n"
    want = strings(V4 + V6 + struct.pack(">HHB", 5353, 53, 17))
    assert hashes("src:ip,dst:ip,sport:u16,dport:u16,proto:u8", content) == want
    assert hashes("5:ip, 4:ip,3:u16,2:u16,1:u8", content, "--skip", 1) == want


def test_text_and_hex_carry_their_length_in_a_list():
    assert hashes("1,2,3:hex", "ab,c,ff\na,bc,\n") == strings(
        b"\0\0\0\2ab\0\0\0\1c\0\0\0\1\xff", b"\0\0\0\1a\0\0\0\2bc\0\0\0\0")


@pytest.mark.parametrize("content, options", [
    ("n,id\nx,7\ny,8\n", ()),
    ("\ufeffsep=|\r\nn|id\r\nx|7\r\ny|8\r\n", ()),
    ("sep=;\nn;id\nx;7\ny;8\n", ("--skip", 1)),
    ('Report, "draft\n\n# made today\n"a;b", "id" \nx,7\ny,8\n', ("--skip", 1)),
    ("#id\tn\n7\tx\n8\ty\n", ()),
    ('"two\nlines",id\nx,7\ny,8', ()),
    ("id\n7\n8\n", ()),
    ("n\u00a6id\n\u00a7\u00a67\n\u00a68\n", ("--delimiter", "\u00a6")),
    ('  n   id\n"a b"\t7 and more\n"x 8  \n', ("--delimiter", "blank")),
    ("n id\n 7\nx 8\n", ("--delimiter", " ")),
    ("n\tid\na,1\t7\nb;2\t8\n", ("--delimiter", "tab")),
    ("order,id\n#1001,7\n# a comment\n#1002,8\n", ()),
    ('n,id,a,b\nx,7,Flat #3,"two\nlines"\ny,8,z,z\n', ()),
    ("# n id\n# a note\n1 7\n2 8\n", ("--delimiter", "blank")),
    ("# id n\n1 7 x\n2 8 y\n", ("--delimiter", "blank")),
    ("#,id\n1,7\n2,8\n", ()),
    ("#Version: 1\n#Fields: n id m\n1 7 2\n#Date: 5 6\n3 8 4\n", ("--delimiter", "blank")),
    ("#fields\tid\tn\n#types\tcount\tcount\n7\t1\n8\t2\n#close\t9\n", ()),
])
def test_a_column_by_name(content, options):
    assert hashes("id", content, *options) == library([7, 8])


@pytest.mark.parametrize("again", ['"user","city"', "user,city,", "User, CITY", "\ufeffuser,city",
                                   "sep=,"])
def test_a_header_that_is_spelt_otherwise_is_no_row(again):
    hashed, said = noted("hash", *SIMPLE, "--field", "user:text",
                         keys=f"user,city\nuser,user\n{again}\nuser,y\n")
    assert hashed == strings(b"user", b"user") and "left out 1 repeated header" in said


@pytest.mark.parametrize("content, options, message", [
    ("user,city\ncity,user\n", (), ":2: 'city,user' is a header, but not that of line 1"),
    ("user,city\nuser;city\n", (), ":2: 'user;city' is a header"),
    ("#Fields: user a\n#Fields: b user\n", ("--delimiter", "blank"), ":2: '#Fields: b user' is a"),
    ("# user a\nx y z w\n", ("--delimiter", "blank"), "whether the header's # is a column"),
])
def test_a_header_that_would_move_the_key(content, options, message):
    assert message in refusal(1, "hash", *SIMPLE, "--field", "user:text", *options, keys=content)


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_utf8_behind_utf16(encoding):
    content = "\ufeffa\n".encode(encoding) + b"bc\nde\n"
    assert "does not end so" in noted("hash", *SIMPLE, "--keys", "lines", keys=content)[1]


def test_each_file_has_its_own_header(tmp_path):
    (tmp_path / "a").write_text("id,n\n7,1\n")
    (tmp_path / "b").write_text("n;id\n1;8\n")
    assert output("hash", *SIMPLE, "--field", "id", "a", "b", cwd=tmp_path) == library([7, 8])


@pytest.mark.parametrize("content, message", [
    ("n,idx\n", ":1: the header 'n,idx' has no column 'id'"),
    ("Title\nn,id\n", "drop a title or header with --skip 1"),
    ("id,n,id\n", ":1: the header has 'id' in columns 1 and 3"),
    ("id,n\nSmith, J,1\n", ":2: 'Smith, J,1' and line 1 have 3 and 2 columns"),
    ("n,id\nx\n", ":2: 'x' has no column 2"),
    ("n,id\nx,y\n", ":2: column 2 (id): 'y' is not"),
    ("n,id\n#ops,1.5\n", ":2: column 2 (id): '1.5' has"),
    ("id\n#SPILL!\n", ":2: column 1 (id): '#SPILL!' is not"),
    ("id,n\n#1001,x\n", ":2: column 1 (id): '#1001' is not"),
    ('id,n\n7,"a\n8,b\n', ":2: '7,\"a\\x0a8,b\\x0a' opens a quote and does not close it"),
    ('id,n\n7,"a\n8,"b\n', ":2: '7,\"a\\x0a8,\"b' opens a quote that no column closes"),
    ('id,n\n7,"' + '""\n' * 400_000, ":2: the row opens a quote that is not closed in 1 MiB"),
], ids=lambda value: value[:20])
def test_a_bad_table(content, message):
    assert message in refusal(1, "hash", *SIMPLE, "--field", "id", keys=content)


@pytest.mark.parametrize("seed", range(12))
def test_whatever_python_writes_as_csv(seed):
    draw = random.Random(seed)
    rows = [["k" + "".join(draw.choices('ab ,;"\n#\u00e9', k=draw.randrange(8))) + "z"
             for _ in range(3)] for _ in range(100)]
    text = io.StringIO()
    csv.writer(text, delimiter=",;\t"[seed % 3], quoting=seed // 3 % 2,
               lineterminator="\n").writerows([["a", "b", "c"], *rows])
    content = text.getvalue().replace("\n", "\r\n" if seed > 5 else "\n")
    assert hashes("b:text", content) == strings(*(row[1].encode() for row in rows))
    assert output("sample", *SIMPLE, "--rate", 1, "--field", "c,a", keys=content) == \
        content.encode()


@pytest.mark.parametrize("content, options", [
    ('id,note\n7,"first\nsecond"\n8,plain\n', ("--skip", 1)),
    ('7,5" disk\n8,3" disk\n', ()),
    ('"title\n7,x\n# a, "b\n8,y\n', ("--skip", 1)),
])
def test_which_quotes_open(content, options):
    assert hashes(1, content, *options) == library([7, 8])


def test_lines_are_counted_through_quotes():
    done = run("hash", *SIMPLE, "--field", 1, keys='7,"a\r\n\r\nb"\r\nx,y\r\n')
    assert done.stdout == library([7]) and b":4: 'x'" in done.stderr


LOG = '192.0.2.7 - - "GET / HTTP/1.1" 200'
LINES = ("--keys", "lines")


@pytest.mark.parametrize("content, options, keys, cause, remedy", [
    (LOG + "\n", (*LINES, "--field", 1), [LOG], "no separator was found", "--delimiter"),
    (LOG + " (a; b)\n", (*LINES, "--field", 1), [LOG + " (a"], "is cut at ';'", "--delimiter"),
    ("a|b\nx|y\n", (*LINES, "--field", 1, "--skip", 1), ["x|y"], "no separator", "--delimiter"),
    ("o,c\n#1,17\n#2,18\n3,19\n", ("--field", 2, "--skip", 1), [19], ":2: dropped 2 # rows",
     "name"),
    ("7\n#WERT!\n", (), [7], ":2: dropped 1 # row", "--keys lines"),
    ("#1001\n7\n", (), [7], ":1: dropped 1 # row", "--keys lines"),
    ("sep=;\ni;n\ny;x\n", (*LINES, "--field", 2, "--skip", 1), ["n", "x"], "uses up", "--skip 2"),
    ("a\nb\rc\n", LINES, ["a", "b", "c"], ":2: line ends are mixed", "tr -d"),
    ("a,b\n", (*LINES, "--field", 1, "--field", 2), ["b"], "only the last", "--field 1,2"),
    ("a\n\ufeffb\n", LINES, ["a", "\ufeffb"], "byte-order mark", "name each"),
    ("a\n\x1a", LINES, ["a", "\x1a"], "end-of-file", "remove"),
    ("id\na\nid\n", (*LINES, "--skip", 1), ["a", "id"], ":3: 'id' repeats the header", "name each"),
    ("i,n\nb,y\na,xi,n\n", (*LINES, "--field", 1, "--skip", 1), ["b", "a"], "repeats the header",
     "joined"),
    ("BZh91AY&SY\n", LINES, ["BZh91AY&SY"], "bzip2", "unpack"),
])
def test_what_is_documented_stays_with_a_warning(content, options, keys, cause, remedy):
    hashed, said = noted("hash", *SIMPLE, *options, keys=content)
    assert hashed == (library(keys) if isinstance(keys[0], int) else
                      strings(*map(str.encode, keys)))
    assert said.count("warning: ") == 1 and cause in said and remedy in said.rpartition("; ")[2]


def test_a_header_that_comes_again_is_left_out_by_name():
    assert noted("hash", *SIMPLE, "--field", "id", keys="id,n\n7,a\n\ufeffid,n\n8,b\n") == \
        (library([7, 8]), "dtab: left out 1 repeated header\n")


def test_verify_reads_the_same_keys():
    assert b"keys: 2\nrepeats: 1\n" in output("verify", *SIMPLE, "--field", "a:ip", "--delimiter",
                                              "|", keys="a|b\n::1|x\n0::01|y\n::2|z\n")
