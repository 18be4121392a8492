# SPDX-License-Identifier: GPL-2.0 OR MIT
# packages: jq icu-devtools
"""A doubtful file gets a message whose remedy works, and a clean one stays quiet."""

import re
import shlex
import unicodedata

import pytest
from command import SIMPLE, library, noted, output, run, text

OPTION = r"(--[a-z-]+) (\$?'[^']*'|[^ ]+?)(?:,? |,?$)"
WEB = '192.0.2.%d - - [04/Mar/2026:05:06:07 +0000] "GET /?q=1,2 HTTP/1.1" 200 "Agent (X; Y)"\n'


def hashes(keys):
    if all(isinstance(key, int) for key in keys):
        return library(keys)
    return library([key.encode() if isinstance(key, str) else key for key in keys], key_bits=64)


def ipv4(last):
    return bytes(10) + b"\xff\xff\xc0\0\2" + bytes([last])


def follow(options, content, cause):
    """Run with the options that the last message names, or the first of two that it offers."""
    said = run("hash", *SIMPLE, *options.split(), keys=content).stderr.decode()
    assert cause in said and said.count("\n") == 1, said
    remedy = said.strip().rpartition("; ")[2].partition(", or else")[0]
    given = dict(zip(*[iter(options.split())] * 2))
    if remedy.startswith("instead of --field"):
        del given["--field"]
        remedy = remedy.replace("--field", "")
    for name, value in re.findall(OPTION, remedy):
        given[name] = shlex.split(value.lstrip("$"))[0].encode().decode("unicode_escape")
    line = [f"{name}={value.replace('FILE', '/dev/null')}" for name, value in given.items()]
    out, again = noted("hash", *SIMPLE, *line, keys=content)
    assert "warning" not in again, again
    return out, remedy


@pytest.mark.parametrize("options, content, cause, keys", [
    # Rows that would be merged, cut or keyed on the wrong text.
    ("--field u:text", 'u\tt\na\t"Big\nb\tx\nc\t7"\nd\ty\n', "quotes join 3 lines", "abcd"),
    ("--field 1", '1,"a\n2,b"\n3,c\n', "quotes join 2 lines", [1, 2, 3]),
    ("--field 1:text", 'a\n"b\nc"\n', "quotes join 2 lines", ["a", '"b', 'c"']),
    ("--field id", 'a\tb\tid\tn\nx\ty\t1\t5\n"x\ty"\t2\t6\n', "quotes join columns", [1, 2]),
    ("--field id", 'id\tt\n1\t"a\n2\tb\n', "does not close it", [1, 2]),
    ("--field id", 'id\tt\n1\t"a\n2\t"b\n', "no column closes", [1, 2]),
    ("--field id", "id\tt\n" + "1\ta\n" * 30000 + '2\t"a\n', "does not close", [1] * 30000 + [2]),
    ("--field 1:text", "a 2026-03-04 05:06:07,890 WARN x\n", "is cut at ','", "a"),
    ("--field 2:text", "[05:06:07,890] a x\n", "is cut at ','", "a"),
    ("--field 1:text", "a 05:06:07 cron[1]: ran jobs 1,2\n", "is cut at ','", "a"),
    ("--field 2:text", "2026-03-04T05:06:07,890Z a x\n", "is cut at ','", "a"),
    ("--field 1:text", "a 200 1,5 ms\n", "is cut at ','", "a"),
    ("--field 1:text", "a GET /x;y\n", "is cut at ';'", "a"),
    ("--field 1:text --skip 1", '"u"\t"t"\na\t"Big\nb\tx\nc\t7"\n', "quotes join 3 lines", "abc"),
    ("--field u:text", 'u,t\na,"Big\nb,x\nc,7"\n', "quotes join 3 lines", "abc"),
    ("--field id", "id:n\n7:1\n", "no column 'id'", [7]),
    ("--field 1:text", "u=a n=1 tags=x,y\n", "is cut at ','", ["u=a"]),
    ("--field 1:text", "a went to bed; it was late\n", "is cut at ';'", "a"),
    ("--field 1:text", "a x,y\nb x,y,z\n", "is cut at ','", "ab"),
    ("--field 1:text", "a|1,5\n", "is cut at ','", "a"),
    ("--field 1:text", "a^1\n", "no separator", "a"),
    ("--field 1:text", "a\x011\n", "no separator", "a"),
    ("--field 2:text", "n,mail\n1,a\n2,b\n", "looks like a header", "ab"),
    ("--field 1:text", "name,town\na,Oslo\nb,Rome\n", "looks like a header", "ab"),
    ("--field 1:text --skip 1", "Title\nwho\tpaid\na\t$5\n", "looks like a header", "a"),
    ("--field 1 --keys lines", "sku\nA1\nB2\nC3\n", "looks like a header", ["A1", "B2", "C3"]),
    ("--keys lines", "email\na@b.example\n", "looks like a header", ["a@b.example"]),
    ("--field id", "n,id,m\n1,70,x\n2,7", "key may be cut short", [70]),
    ("--field id", "n,id,m\n1,70,x\n2,7\n3,80,y\n", "key may be cut short", [70, 80]),
    ("--field u:text", " u \n-----\n a\n(1 row)\n", "is no data", "a"),
    ("--field u:text", "u,n\n--,----\na,1\n", "is no data", "a"),
    # Rows without a key.
    ("--field id", " id | n\n----+---\n  7 | a\n  8 | b\n(2 rows)\n", "is no data", [7, 8]),
    ("--field id", "+----+\n| id |\n+----+\n|  7 |\n|  8 |\n+----+\n", "no column 'id'", [7, 8]),
    ("--field sa", "a,b,sa,c,d\n1,1,7,1,1\n1,1,8,1,1\nSummary\n1,2,3\n", "no column 3", [7, 8]),
    ("--field 2:ip", "2 - NODATA\n2 192.0.2.1 OK\n", "no column 2", [ipv4(1)]),
    *(("--field id", f"n,id\n1,7\n2,{null}\n3,8\n", ":3: ", [7, 8])
      for null in ("", "-", "NULL", "\\N", "#N/A", "nan", "guest")),
    ("--field 2", "1,\n2,7\n", ":1: the key in '1,' is empty", [7]),
    ("--field id", "n,id\n1,NA\n2,7\n", ":2: ", [7]),
    ("--field id", "n,id\n1,7\n2,8\n(2 rows)\n", "is no data", [7, 8]),
    ("--field id", " n | id\n---+---\n 1 | 7\n 2 | 8\n 3 | 9\n(3 rows)\n", ":2: ", [7, 8, 9]),
    ("--field id", "n,id\n" + "1,\n" * 30000 + "2,7\n", "is empty", [7]),
    # Options that do not suit the file.
    ("--field 1:ip", WEB % 1 + WEB % 2, "not an ip address", [ipv4(1), ipv4(2)]),
    ("--field 1", WEB % 1, "not a decimal", [0xc0000201]),
    ("--field 3", "a b 7\nc d 8\n", "no column 3", [7, 8]),
    ("--field 2", "a|7\nb|8\n", "no column 2", [7, 8]),
    ("--field 2 --delimiter ,", "a;7\n", "no column 2", [7]),
    ("--field 2", "n id\na 7\n", "no column 2", [7]),
    ("--field 2", "Report\nof May\n\nn,id\na,7\n", "no column 2", [7]),
    ("--field 2", "n,id\na,7\nb,8\nTotal\n", "not a decimal", [7, 8]),
    ("--field 2", "Report of May 3, 2026\n1,7,5\n2,8,6\n", "3 and 2 columns", [7, 8]),
    ("--field id", "Report\nof May\nn,id\na,7\n", "no column 'id'", [7]),
    ("--field id", "Rows by id\nn,id\na,7\n", ":2: ", [7]),
    ("--field id --skip 1", "n,id\na,7\n", "no column 'id'", [7]),
    ("--field id", "id text\n7 a\n8 b c\n", "words", [7, 8]),
], ids=lambda value: repr(value)[:32])
def test_the_remedy_reads_the_same_keys(options, content, cause, keys):
    out, remedy = follow(options, content, cause)
    assert out == hashes(list(keys)) and "every other file" not in remedy


FLOW = ipv4(1) + ipv4(2) + b"\0\1\0\2\6"


@pytest.mark.parametrize("options, content, keys", [
    ("--field u", "u\nann\nbo\n", ["ann", "bo"]),
    ("--field 2", "a,192.0.2.1\nb,::ffff:192.0.2.2\n", [ipv4(1), ipv4(2)]),
    ("", "00:00:5e:00:53:01\n", [b"\0\0\x5e\0\x53\1"]),
    ("--field 1", "00000000-0000-0000-0000-00000000000a\n", [bytes(15) + b"\n"]),
    ("", "10.0.0.0/8\n", ["10.0.0.0/8"]),
    ("", "1" * 30 + "\n", ["1" * 30]),
    ("--field a:ip,p:u16,b:ip,q:u16,n:u8", "a,p,b,q,n\n192.0.2.2,2,192.0.2.1,1,TCP\nEnd\n", [FLOW]),
])
def test_a_remedy_that_picks_other_keys_says_so(options, content, keys):
    out, remedy = follow(options, content, ": ")
    assert out == hashes(keys) and "every other file needs it too" in remedy


def test_wider_keys_are_another_function():
    out, remedy = follow("", f"{2**32}\n", "32 bits")
    assert out == library([2**32], key_bits=64) and "every other file needs it too" in remedy


@pytest.mark.parametrize("options, content", [
    ("--field id", "n,id\n1,\n2,\n"), ("--field 2", "a\nb\nc\n"), ("", "1.5\n2.5\n"),
    ("--field idx", "n,id\n1,7\n2,8\n"), ("--field 1:ip", "a,1\nb,2\n")])
def test_no_option_is_named_that_would_fail_too(options, content):
    done = run("hash", *SIMPLE, *options.split(), keys=content)
    assert done.returncode == 1 and not re.search(b"--skip|--bad-rows|blank", done.stderr)


@pytest.mark.parametrize("content", ["-1\n7\n8\n", "1.2.3.256\n7\n", "\n1.5\n7\n"])
def test_a_wrong_first_key_is_not_called_a_header(content):
    assert b"--skip" not in run("hash", *SIMPLE, keys=content).stderr


@pytest.mark.parametrize("options, content, keys", [
    ("--field u:text", '{"n":1,"u":"a"}\n{"u":"b","n":2}\n', "ab"),
    ("--field 2:text", '\n{ "n": 1, "NAME": "a" }\n', "a"),
    ("--field id.h:text", '{"id":{"h":"a"}}\n', "a"),
    ("--field id.h:text", '{"id.h":"a"}\n', "a"),
    ("--field u:text", '[\n  {"u": "a"},\n  {"u": "b"}\n]\n', "ab"),
    ("--field u:text", '{\n  "u": "a"\n}\n', "a"),
    ("--field u", '[{"u":"a, \\"b"}]', ['a, "b']),
    ("--field 1:text", '["a",1]\n["b",2]\n', "ab"),
    ("--field 1:text", '[["a",1],["b",2]]', "ab"),
    ("", '{"NAME":"a"}\n', "a")])
def test_json(options, content, keys):
    said = run("hash", *SIMPLE, *options.split(), keys=content).stderr.decode()
    assert "is JSON" in said and said.count("\n") == 1
    jq = shlex.split(re.search("with (jq .*), and then", said)[1])
    table = output(*jq[1:], keys=content, program=jq[0])
    assert output("hash", *SIMPLE, "--field=1:text", keys=table) == hashes(list(keys))


@pytest.mark.parametrize("word", ["caf\u00e9", "\u0439", "\u03ac", "\ud55c", "\u304c", "\u1ec7"])
def test_decomposed_text_keeps_its_key(word):
    decomposed = unicodedata.normalize("NFD", word)
    for options in ("--keys=lines",), ("--field=1:text",):
        out, said = noted("hash", *SIMPLE, *options, keys=text([decomposed] * 2))
        assert out == hashes([decomposed] * 2) and said.count("without normalisation") == 1
    remedy = re.search("through (.*), which .* every other file", said)[1].split()
    mended = output(*remedy[1:], keys=decomposed, program=remedy[0], env={"LANG": "C.UTF-8"})
    assert output("hash", *SIMPLE, "--keys=lines", keys=mended) == hashes([word])


@pytest.mark.parametrize("key", ["a\u00a0b", "a\u00a0", "1\u202f000", "a\u200b"])
def test_an_odd_space_keeps_its_key(key):
    out, said = noted("hash", *SIMPLE, "--field=u:text", keys=f"u,n\n{key},1\n")
    assert out == hashes([key]) and " space, and is hashed with it" in said


@pytest.mark.parametrize("options, content, keys", [
    ("--field id", "n,ID\na,7\n", [7]),
    ("--field id", "ID,id\n1,7\n", [7]),
    ("--field \u00e9tat", "\u00c9TAT\n7\n", [7]),
    ("--field id", "'n','id'\n'a','7'\n", [7]),
    ("--field id", "#ID\tn\n7\ta\n", [7]),
    ("--field id", "#ID,n\n# a note\n7,a\n", [7]),
    ("--field id", "# ID\nn,id\na,7\n", [7]),
    ("--field id", "# the id of each user\nn,ID\na,7\n", [7]),
    ("--field id", "#Fields: n ID\na 7\n", [7]),
    ("--field id", "n|Id\na,b|7\n", [7]),
    ("--field id", "n\x01id\na\x017\n", [7]),
    ("--field id", "  n   id\n  a    7\n", [7]),
    ("--field u:text", "n u m\n1 a 2\n", "a"),
    *(("--field id", f"{line}\r\nn;id\r\n1,5;7\r\n", [7])
      for line in ('"sep=;"', "sep=;;", "SEP=;", '\ufeff"sep=;";', "sep=; ")),
    ("--field 2", '"sep=;"\n1,5;7\n', [7]),
    ("--field 2", "sep=|\na|7\n", [7]),
    ("--field id", "sep=\\t\nn\tid\na\t7\n", [7]),
], ids=lambda value: repr(value)[:32])
def test_a_file_with_one_reading_is_read(options, content, keys):
    assert output("hash", *SIMPLE, *options.split(), keys=content) == hashes(list(keys))


@pytest.mark.parametrize("content, copied", [("#ID,n\n7,a\n", "#ID,n\n7,a\n"), ("# ID\n", ""),
                                             ("# ID\nid\n7\n", "id\n7\n")])
def test_a_comment_is_copied_only_if_it_is_the_header(content, copied):
    assert noted("sample", *SIMPLE, "--rate=1", "--field=id", keys=content)[0] == copied.encode()


def test_files_whose_headers_differ_in_case_go_together(tmp_path):
    (tmp_path / "a").write_text("ID,N\n8,b\n")
    assert output("sample", *SIMPLE, "--rate=1", "--field=id", "-", "a", keys="id,n\n7,a\n",
                  cwd=tmp_path) == b"id,n\n7,a\n8,b\n"


@pytest.mark.parametrize("options, content, cause", [
    ("--field id", "ID,Id\n7,8\n", "in columns 1 and 2"),
    ("--field name:text", "first name\nAnn Marie\n", "no column 'name'"),
    ("--field u", '"u" "n"\n"1" 7 5\n', "one higher, with --skip 1"),
    ("--field u", '"u"\t"n"\n"1"\t7\t5\n', "one higher, with --skip 1"),
    ("--field id", "user id,n\n7 1,a\n", "no column 'id'")])
def test_a_file_with_two_readings_is_refused(options, content, cause):
    done = run("hash", *SIMPLE, *options.split(), keys=content)
    assert (done.returncode, done.stdout) == (1, b"") and cause in done.stderr.decode()


@pytest.mark.parametrize("options, content, cause", [
    ("--field id", "id,n,m\n1,a,b\n2,a", "it may be cut short"),
    ("--field city:text --delimiter blank", "id name city\n1 Bo Li Oslo\n", "more words"),
    ("--field u --delimiter blank", '"u" "n"\n"1" 7 5\n', "one higher, with --skip 1"),
    ("--field id", "#Order,Customer\n#1,7\n", "no row is read"),
    ("--field 2:text", "#separator \\x09\n#fields\ta\tb\n1\tx\n", "Zeek's '#fields"),
    ("--field 1:text", '"sep=;"\n', "is taken as a row"),
    ("--keys lines", b"\xd4\xc3\xb2\xa1\2\0\4\0", "a pcap file")])
def test_other_warnings(options, content, cause):
    assert cause in noted("hash", *SIMPLE, *options.split(), keys=content)[1]


@pytest.mark.parametrize("options, content", [
    ("--field id", 'id,note\n1,"two\nlines"\n2,"a, b\nc"\n'),
    ("--field id", 'id,address\n1,"5 Elm Road\nLeeds, England"\n'),
    ("--field n:text", 'n,address\na,"5 Elm Road\nLeeds, England"\n'),
    ("--field n:text", '"n","list"\n"a","1\nb,2"\n'),
    ("--field n:text", 'n,list\nz,"1,2"\na,"1\nb,2"\n'),
    ("--field n:text --quotes csv", 'n\tt\na\t"1\nb\t2"\n'),
    ("--field id", 'id\tt\n1\t27" screen\n2\t"Title"\n'),
    ("--field 3:text", "2026-03-04 05:06:07,890,a\n2026-03-04 05:06:08,123,b\n"),
    ("--field 2:text", "Wed Mar  4 05:06:07 UTC 2026,a\n"),
    ("--field 2:text", "Wed Mar  4 05:06:07 PM UTC 2026,a\n"),
    ("--field 2:text", "The Name of the Rose, Eco, 1980\n"),
    ("--field 1:text", "https://example.org/a\n"),
    ("--field 1:text", "Tea / coffee / milk,7\n"),
    ("--field 2:text", "4 Mar 2026,5,a\n"),
    ("--field 1:text", "Ann Lee, 7\nBo van der Wu, 8\n"),
    ("--field 1:text", "ann,admin\nbo2,user\ncy,user\n"),
    ("--field 2:text", "1,ann@example.org\n2,bo@example.org\n"),
    ("--field 1:text", "u1,x\nu2,y\nu3,z\nu4,w\n"),
    ("--field 1:text", "user,a\nadmin,b\nuser,c\n"),
    ("--field 1:text", '{"a":1}\t7\n'),
    ("--field 1:text --delimiter blank", "[2026-03-04] started [ok]\n"),
    ("--keys lines", '{"a":1}\n{"a":2}\n'),
    ("--keys lines", "account\nache\nacid\n"),
    ("--keys lines", "caf\u00e9\n\u0928\u092e\u0938\u094d\u0924\u0947\n\ud55c\n"),
    ("--field id", "n,id\n1,7\n2,8"),
    ("--field id", "id,a,b\n1,x,y\n2,x\n3,x"),
    ("--field 1 --delimiter blank", "1 a b\n2 a\n3 a"),
], ids=lambda value: repr(value)[:32])
def test_a_clean_file_stays_quiet(options, content):
    assert output("hash", *SIMPLE, *options.split(), keys=content)


def test_without_quotes_a_quote_is_text():
    assert output("hash", *SIMPLE, "--quotes=none", '--field="u":text',
                  keys='n,"u"\n"1,"a"\n2",""\n') == hashes(['"a"', '""'])
    assert run("hash", *SIMPLE, "--quotes=none", keys='"7"\n').returncode == 1
