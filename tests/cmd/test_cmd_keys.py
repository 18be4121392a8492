# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Key files as people save them give the right hashes; ambiguous ones are refused."""

import lzma
import random

import pytest
from command import SIMPLE, binary, library, noted, output, refusal, run, text

KEYS = [0, 10, 255, 3232235777]
CLEAN = text(KEYS)
MIB = 1 << 20


def saved(content):
    """The same lines, as various programs write them."""
    windows = "\ufeff" + content.replace("\n", "\r\n")
    return {
        "clean": content.encode(),
        "utf-8 bom": ("\ufeff" + content).encode(),
        "utf-16le": windows.encode("utf-16le"),
        "utf-16be": windows.encode("utf-16be"),
        "crlf": windows[1:].encode(),
        "cr": content.replace("\n", "\r").encode(),
        "no final newline": content[:-1].encode(),
    }


FORMS = {
    **saved(CLEAN),
    "mixed line ends": "0\r\r\n10\r255\n3232235777\r",
    "blank lines": "\n0\n \t\n\n10\n,,\n255\n3232235777\n\n\x1a",
    "comments": '# a, "b\n0\n  # c\n10 # d, e\n255\t#f\n3232235777\n#',
    "blanks": " 0 \n\t10\t\n\u00a0255\u202f\n\ufeff3232235777\n",
    "quotes": "\"0\"\n ' 10 ' \n\u201c255\u201d\n=\"3232235777\"\n",
    "hex": "0x0\n0XA\n0x00000000000000000fF\n0XC0A80101\n",
    "leading zeros": "00\n010\n+0255\n0000000000000000000003232235777\n",
    "ipv4": "0.0.0.0\n0.0.0.10\n0.0.0.255\n192.168.1.1\n",
    "empty last columns": "0,\n10;;\n255\t\t\n3232235777,\"\"\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_form(form):
    assert output("hash", *SIMPLE, keys=FORMS[form]) == library(KEYS)


@pytest.mark.parametrize("field, skip, content", [
    (2, 1, 'name,id,x\n"a,b",0,1\n"say ""x,""", 10 ,2\n\n# c\nNo #3,"255",\nd,192.168.1.1 # e\n'),
    (2, 0, "1,5;0\n2,5;10\n;255\nx;3232235777\n"),
    (2, 0, "a, b;c\t0\n\t10\n5'3\"\t255\n,,\t3232235777\n"),
    (1, 0, "0\n10,a\n255,a,b\n3232235777,1\n"),
    (3, 3, "Report\n\na,b,c\nx;1;2;3,y,0\n,,10\n,,255\n,,3232235777\n"),
    (2, 0, "sep=,\nx;1;,0\n,10\n,255\n,3232235777\n"),
    (2, 0, "a,0,Flat #3,x\nb,10,y,x\nc,255\nd,3232235777,y,x,,\n"),
])
def test_field(field, skip, content):
    assert output("hash", *SIMPLE, "--field", field, "--skip", skip, keys=content) == library(KEYS)


def test_numbers_of_every_length():
    draw = random.Random(1)
    keys = [2**64 - 1, *(10**n + step for n in range(20) for step in (-1, 0)),
            *(draw.getrandbits(bits) for bits in range(1, 65) for _ in range(20))]
    for content in (text(keys), text(map(hex, keys)), text(f" {key}" for key in keys)):
        assert output("hash", *SIMPLE, "--key-bits", 64, keys=content) == library(keys, key_bits=64)


def test_skip_counts_in_each_file(tmp_path):
    (tmp_path / "a").write_bytes("\ufeffid\n0\n10".encode("utf-16le"))
    (tmp_path / "b").write_text("99\n3232235777\n")
    assert output("hash", *SIMPLE, "--skip", 1, "a", "-", "b", keys="id\n255\n",
                  cwd=tmp_path) == library(KEYS)


@pytest.mark.parametrize("content", [b"", b"\xef\xbb\xbf", b"\xff\xfe", b"# none\n"])
def test_no_keys(content):
    assert output("hash", *SIMPLE, keys=content) == b""


@pytest.mark.parametrize("line, cause, remedy", [
    ("1 2", "several values", "--field"),
    ("1,2", "several columns", "--field"),
    ("1;2", "several columns", "--field"),
    ("1\t2", "several columns", "--field"),
    ("1,234", "grouped digits", "remove the commas"),
    ('"1,234,567"', "grouped digits", "remove the separators"),
    ("1\u00a0234", "grouped digits", "remove the separators"),
    ("1.234", "decimal mark", "whole number"),
    ("12.0", "decimal mark", "whole number"),
    ("1.234.567", "four octets", "remove dots"),
    ("1.2E+09", "scientific notation", "whole numbers"),
    ("-1", "negative", "unsigned"),
    ("4294967296", "32 bits", "--key-bits 64"),
    ("0x100000000", "32 bits", "--key-bits 64"),
    ("18446744073709551616", "64 bits", "--keys lines"),
    ("0x10000000000000000", "64 bits", "--keys lines"),
    ("010.0.0.1", "leading zero", "remove the zero"),
    ("192.168.1.01", "leading zero", "remove the zero"),
    ("1.2.3.256", "above 255", "correct it"),
    ("10.0.0.0/8", "more than an IPv4 address", "address alone"),
    ("2001:db8::1", "IPv6", "--keys lines"),
    ("c0a80101", "looks like hex", "0x"),
    ("0x", "is not a decimal", "--bad-rows"),
    ("#N/A", "is not a value", "--bad-rows"),
    ('"12', "does not close", "one line"),
    ("1\x002", "NUL", "--keys u32le"),
])
def test_ambiguous_line(tmp_path, line, cause, remedy):
    (tmp_path / "k.txt").write_text(f"0\r\n10\r\n\r\n{line}\r\n255\r\n")
    done = run("hash", *SIMPLE, "k.txt", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (1, library([0, 10]))
    place, _, advice = done.stderr.decode().rpartition("; ")
    assert place.startswith("dtab: k.txt:4: ") and cause in place and remedy in advice


@pytest.mark.parametrize("options, content, message", [
    ((), "# c\nid\n1\n", ":2: 'id' is not a decimal, 0x hex or IPv4 key; "
                         "drop a title or header with --skip 2\n"),
    ((), "id,name\n1,a\n", "has several columns; pick one with --field"),
    (("--field", 2), "Report\na,1\n", ":1: 'Report' has no column 2"),
    (("--field", 2), "a,,1\n", ":1: the key in 'a,,1' is empty"),
    (("--field", 1), "1,234;x\n", ":1: '1,234' may be one number"),
    (("--field", 2), "x,1,b;2\n", ":1: 'x,1,b;2' gives different keys"),
    (("--field", 1, "--keys", "lines"), "a,b;c\n", ":1: 'a,b;c' gives different keys"),
    ((), CLEAN.encode("utf-16le"), "UTF-16"),
    (("--keys", "lines"), "word\n".encode("utf-16be"), ":1: the file looks like UTF-16"),
    (("--keys", "lines"), CLEAN.encode("utf-32"), "UTF-32"),
    (("--keys", "lines"), lzma.compress(b"a\n"), "compressed by xz"),
    (("--keys", "lines"), b"\xff\xfea\0b", ":1: the UTF-16 ends inside a character"),
    (("--keys", "lines"), b"\xff\xfe\x3d\xd8a\0", "surrogate"),
], ids=lambda value: repr(value)[:30])
def test_ambiguous_file(options, content, message):
    assert message in refusal(1, "hash", *SIMPLE, *options, keys=content)


@pytest.mark.parametrize("field, content", [
    (1, "5\n1,234\n"), (1, "1,234\n5\n"), (2, "a,5\nb,1,234\n"), (3, "a,1,2\nb,c,1,2\n"),
])
def test_stray_separator(field, content):
    done = run("hash", *SIMPLE, "--field", field, keys=content)
    assert done.returncode == 1 and b":2: " in done.stderr and b" columns; " in done.stderr


STRINGS = ["caf\u00e9 \u20ac \U0001f600", "", "# not a comment", ' "as it, stands" ', "a\0", "a"]


@pytest.mark.parametrize("form", saved("\n"))
def test_lines(form):
    assert output("hash", *SIMPLE, "--keys", "lines", keys=saved(text(STRINGS))[form]) == \
        library([string.encode() for string in STRINGS], key_bits=64)


def test_lines_need_not_be_utf8():
    done = run("hash", *SIMPLE, "--keys", "lines", keys=b"\xff\n\xe9")
    assert (done.returncode, done.stdout) == (0, library([b"\xff", b"\xe9"], key_bits=64))
    assert done.stderr.count(b"is not UTF-8") == 1


def test_field_of_lines():
    content = 'n,word\n1, a b \n\n#2,"c, ""d"""\n3,\n'
    out, said = noted("hash", *SIMPLE, "--keys", "lines", "--field", 2, "--skip", 1, keys=content)
    assert out == library([b"a b", b'c, "d"', b""], key_bits=64) and "empty or NULL" in said


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_longest_line(encoding):
    lines = ["b" * 200000, "\u20ac" * (MIB // 3) + "a", "a" * MIB]
    done = run("hash", *SIMPLE, "--keys", "lines",
               keys=text([*lines, "a" * (MIB + 1)]).encode(encoding))
    assert done.stdout == library([line.encode() for line in lines], key_bits=64)
    assert done.returncode == 1 and b":4: the line is longer than the limit of 1 MiB" in done.stderr


def test_endless_line():
    assert "limit of 1 MiB" in refusal(1, "hash", *SIMPLE, "/dev/zero")


@pytest.mark.parametrize("file_bits", [32, 64])
@pytest.mark.parametrize("key_bits", [32, 64])
def test_binary(file_bits, key_bits):
    keys = [0xbfbbef, 0x0a0d0a23, *KEYS]
    done = run("hash", *SIMPLE, "--keys", f"u{file_bits}le", "--key-bits", key_bits,
               keys=binary(keys, file_bits) + b"abc")
    assert (done.returncode, done.stdout) == (1, library(keys, key_bits=key_bits))
    assert b"ends inside key number 7, after 3 of its %d bytes" % (file_bits // 8) in done.stderr


def test_binary_key_is_never_cut():
    done = run("hash", *SIMPLE, "--keys", "u64le", "--key-bits", 32, keys=binary([1, 2**32], 64))
    assert (done.returncode, done.stdout) == (1, library([1]))
    assert b"key number 2, 4294967296, does not fit in 32 bits" in done.stderr


def test_unreadable_files(tmp_path):
    assert "none: No such file" in refusal(1, "hash", *SIMPLE, tmp_path / "none")
    for form in ("text", "u32le"):
        assert "Is a directory" in refusal(1, "hash", *SIMPLE, "--keys", form, tmp_path)


def test_messages_escape_text(tmp_path):
    (tmp_path / "a\n\x1b%s").write_bytes(b"\x1b[2J\\\xff\xc2\x9b\xe2\x80\xae\xc3\xa9" + b"x" * 999)
    message = refusal(1, "hash", *SIMPLE, "a\n\x1b%s", cwd=tmp_path)
    assert message.startswith(r"dtab: a\x0a\x1b%s:1: '\x1b[2J\\\xff\xc2\x9b\xe2\x80\xae" "\u00e9x")
    assert "x...' is not" in message and len(message) < 300
