# SPDX-License-Identifier: GPL-2.0 OR MIT
"""The rules of --quotes that have backslashes, and the warnings of exports that need them."""

import random
import re

import pytest
from command import SIMPLE, library, noted, output, refusal, run

SPARK = 'user,note,n\nkim,"he said \\"go\\"\nand went",1\nlee,well,2\n'
DUMP = "kim\t1\tone\\\ntwo\nlee\t2\twell\nmay\t3\thello\\\n\\\nbye\nned\t4\tyes\n"
# What the reader takes from a file at once.
READ_BYTES = 256 * 1024


def hashes(keys):
    return library([key.encode() for key in keys], key_bits=64)


def written(rule, value, separator, end):
    """A column, as Spark or MySQL writes it."""
    if rule == "mysql":
        value = re.sub(f"[\\\\\n{separator}]", r"\\\g<0>", value)
    elif re.search(f'["\n{separator}]', value):
        value = '"' + re.sub(r'["\\]', r"\\\g<0>", value) + '"'
    return value.replace("\n", end)


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("separator", ["\t", ",", "\u00a6"])
@pytest.mark.parametrize("rule", ["backslash", "mysql"])
def test_random_tables_give_their_keys_and_are_copied_whole(tmp_path, rule, separator, end):
    draw = random.Random(rule + separator + end)
    name = f'k\\"{separator}\ney'.replace(",", "")
    table = [["".join(draw.choices(f'\\\\\\""\n{separator}ab#', k=draw.randint(1, 9)))
              for _ in range(3)] for _ in range(300)]
    head, *rows = [(separator.join(written(rule, value, separator, end) for value in row) +
                    end).encode() for row in [[f'a{separator}"\n\\', name, "c\\"], *table]]
    content = head + b"".join(rows)
    options = *SIMPLE, "--quotes", rule, "--delimiter", separator, "--field", f"{name}:text"
    assert output("hash", *options, keys=content) == hashes(row[1] for row in table)
    assert output("sample", *options, "--rate=1", keys=content) == content
    output("shard", *options, "--buckets=3", "--output", tmp_path, keys=content)
    buckets = [int(n) for n in output("hash", *options, "--buckets=3", keys=content).split()]
    for n in range(3):
        assert (tmp_path / f"shard-0000{n}").read_bytes() == head + b"".join(
            row for row, bucket in zip(rows, buckets) if bucket == n)


@pytest.mark.parametrize("rule, content, keys", [
    ("backslash", r'"a\"b","c"', ['a"b']),
    ("backslash", r'"a\\",c', ["a\\"]),
    ("backslash", r'"a\\\"",c', ['a\\"']),
    ("backslash", r'"a""b\n\,",c', ['a"b\\n\\,']),
    ("backslash", r'a\\b\",c', [r'a\\b\"']),
    ("backslash", "a\\,b\\\nc,d", ["a\\", "c"]),
    ("backslash", '"a\\\r\nb",c', ["a\\\nb"]),
    ("backslash", r'"\"a\"",c', ['"a"']),
    ("mysql", '"a\tb\nc"\td', ['"a', 'c"']),
    ("mysql", '"a"\tb', ['"a"']),
    ("mysql", 'a\\n\\0\\"\\,\tb', ['a\\n\\0\\"\\,']),
    ("mysql", "a\\\\\tb\\\\\nc\td", ["a\\", "c"]),
    ("mysql", "a\\\\\\\tb\tc", ["a\\\tb"]),
    ("mysql", "a\\,b,c", ["a,b"]),
    ("mysql", "a\\\r\nb\\\rc\\\n\td", ["a\nb\nc\n"]),
    ("mysql", "a\0\\\n\0\tb", ["a\0\n\0"]),
    ("mysql", "a\\", ["a\\"]),
    ("mysql", "a\\\n", ["a\n"]),
    ("mysql --delimiter blank", "a\\ b\\  c", ["a b "]),
    ("mysql --skip 1", "a\\\nb\tc\nd\te\n", ["d"])])
def test_what_a_backslash_escapes(rule, content, keys):
    assert output("hash", *SIMPLE, "--field=1:text", "--quotes", *rule.split(),
                  keys=content) == hashes(keys)


@pytest.mark.parametrize("options, content, plain", [
    ("--quotes mysql --field 1:hex,2", "\\\\x0a\ta\\\\b\n", "0a\ta\\b\n"),
    ("--quotes mysql --field 1:ip --delimiter :", "\\:\\:1:a\n", "[0::1]\n"),
    ("--quotes backslash --field 1:hex", '"\\\\x0a",b\n', "0a\n"),
    ("--quotes backslash --field 2", '"\\",",7\n', "a,7\n"),
    ("--quotes mysql --field 2", "a\\\t1\\\n\t7\n", "a,7\n")])
def test_other_types(options, content, plain):
    assert output("hash", *SIMPLE, *options.split(), keys=content) == \
        output("hash", *SIMPLE, *options.split()[2:4], keys=plain)


@pytest.mark.parametrize("rule, row, key", [
    ("mysql", "a\\\\\\\r\nb\\\t\\\\\tc\\\\\r\n", "a\\\nb\t\\"),
    ("backslash", '"a\\\\\\"\r\nb\\\\"\t"\\""\r\n', 'a\\"\nb\\')])
def test_a_read_may_end_anywhere_in_a_row(tmp_path, rule, row, key):
    names = [str(at) for at in range(len(row) + 1)]
    for name in names:
        first = "x\t".ljust(READ_BYTES - int(name) - 1, "y") + "\n"
        (tmp_path / name).write_bytes((first + row + "z\tz\n").encode())
    options = *SIMPLE, "--field=1:text", "--quotes", rule, *names
    assert output("hash", *options, cwd=tmp_path) == hashes(["x", key, "z"]) * len(names)
    assert output("sample", "--rate=1", *options, cwd=tmp_path) == \
        b"".join((tmp_path / name).read_bytes() for name in names)


@pytest.mark.parametrize("last", ["\\", "\\\\", "\\\n", "\\\r", "\\\r\n", "\\\\\n", "\\\\\\"])
def test_the_last_row_of_a_dump_does_not_run_into_the_next_file(tmp_path, last):
    content = f"1\ta{last}".encode()
    (tmp_path / "a").write_bytes(content)
    options = *SIMPLE, "--quotes=mysql", "--field=2:text"
    want = output("hash", *options, "a", "a", cwd=tmp_path)
    assert output("sample", *options, "--rate=1", "a", cwd=tmp_path) == content
    sample = output("sample", *options, "--rate=1", "a", "a", cwd=tmp_path)
    output("shard", *options, "--buckets=1", "--output=out", "a", "a", cwd=tmp_path)
    for copy in sample, (tmp_path / "out/shard-00000").read_bytes():
        assert output("hash", *options, keys=copy) == want


def test_faults_count_escaped_lines_and_take_the_whole_row(tmp_path):
    options, content = (*SIMPLE, "--quotes=mysql", "--field=1"), "1\ta\\\r\nb\nx\tc\\\n2\n3\td\n"
    assert b":3: 'x' is not" in run("hash", *options, keys=content).stderr
    assert noted("hash", *options, "--bad-rows", tmp_path / "bad", keys=content)[0] == \
        library([1, 3])
    assert (tmp_path / "bad").read_text() == "x\tc\\\n2\n"
    assert "limit of 1 MiB" in refusal(1, "hash", *options, keys="1\t" + "\\\n" * 600_000)
    assert "backslash cannot" in refusal(2, "hash", *options, "--delimiter=\\")


@pytest.mark.parametrize("rule, field, content, keys", [
    ("backslash", "user:text", SPARK, ["kim", "lee"]),
    ("backslash", "u:text", 'u,n\n"a\\"b",1\n', ['a"b']),
    ("backslash", "u:text", 'u,t\na,"5\\""\nb,c\n', "ab"),
    ("backslash", "u:text", 'u,t,n\na,"5\\"\nx",1\n', "a"),
    ("backslash", "u:text", 't,u\n"5\\", 6",a\n', "a"),
    ("backslash", "u:text", 'u,t\na,"x\n5\\""\nb,c\n', "ab"),
    ("backslash", "u:text", '"t\\",",u,n\nx,a,y\n', "a"),
    ("mysql", "1:text", DUMP, ["kim", "lee", "may", "ned"]),
    ("mysql", "1:text", DUMP.replace("\n", "\r\n"), ["kim", "lee", "may", "ned"]),
    ("mysql", "2:text", DUMP, "1234"),
    ("mysql", "1:text", "a\tx\\\ny\t\\N\n", "a"),
    ("mysql", "1:text", "a\tx\nb\\\tc\ty\n", ["a", "b\tc"]),
    ("mysql", "1:text", 'a\t"x\\\ny"\n', "a"),
    ("mysql", "u:text", "t\\\tt\tu\tn\nx\ta\ty\n", "a")])
def test_every_message_names_the_rule(rule, field, content, keys):
    said = run("hash", *SIMPLE, "--field", field, keys=content).stderr.decode().splitlines()
    assert said and all(f"use --quotes {rule}" in line for line in said), said
    assert sum("warning" in line for line in said) <= 1
    assert output("hash", *SIMPLE, "--field", field, "--quotes", rule, keys=content) == hashes(keys)


@pytest.mark.parametrize("rule, content", [
    ("backslash", 'u,t\na,"C:\\"\n'), ("mysql", '"u"\n"a"\n')])
def test_plain_csv_under_another_rule(rule, content):
    assert "use --quotes csv" in refusal(1, "hash", *SIMPLE, "--field=u:text", "--quotes", rule,
                                         keys=content)


def test_a_cr_in_the_text_of_a_dump_gets_a_warning():
    said = noted("hash", *SIMPLE, "--field=1:text", "--quotes=mysql", keys="a\tb\r\\\nc\n")[1]
    assert "tr -d" in said


def test_spaces_inside_quotes_are_part_of_the_key():
    assert output("hash", *SIMPLE, "--field=1:text", keys='a ,1\n "a " ,2\n') == hashes(["a", "a "])


def test_the_warning_changes_no_key_and_a_named_rule_ends_it():
    options = "hash", *SIMPLE, "--field=user:text"
    assert noted(*options, keys=SPARK)[0] == output(*options, "--quotes=csv", keys=SPARK) == \
        hashes(["kim", 'and went"', "lee"])


@pytest.mark.parametrize("content", [
    'a,"C:\\temp\\",1\nb,"D:\\",2\n', 'a,"x\\"\nb,"y\\"\n', "a\tC:\\temp\\\nb\tD:\\\n",
    "a\tC:\\\t1\n", "a\t\\\\host\\share\\\n", 'a,"{""k"": ""x\\""y""}"\n', 'a,"x\\"""\n',
    'a,"make \\\nall"\n', "a\tx\\ny\\t\t\\N\n", "a\tx\\\\\nb\ty\n"])
def test_other_backslashes_are_quiet(content):
    assert output("hash", *SIMPLE, "--field=1:text", keys=content)


@pytest.mark.parametrize("rule", ["csv", "backslash"])
@pytest.mark.parametrize("null", ["", '""', "NULL", "null", '"NULL"', "\\N"])
def test_a_text_that_may_be_missing_keeps_its_key(rule, null):
    out, said = noted("hash", *SIMPLE, "--field=u:text", "--quotes", rule,
                      keys=f"u,n\na,1\n{null},2\nNULL,3\n,4\n")
    assert out == hashes(["a", null.strip('"'), "NULL", ""])
    assert said.count("\n") == 1 and ":3: " in said and "empty or NULL text" in said


def test_other_texts_and_other_columns_are_quiet():
    assert output("hash", *SIMPLE, "--field=u:text", keys="u,n\nNA,\n-,NULL\nNull,\\N\nNULLS,1\n")
    assert output("hash", *SIMPLE, "--keys=lines", keys="\nnull\n")
