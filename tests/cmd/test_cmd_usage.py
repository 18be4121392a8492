# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Usage errors and limits, and that the help, the man page and the completion agree."""
# packages: mandoc

import re

import pytest
from command import PLAIN, ROOT, output, refusal

BOUND = "bound --chars 2 --in-bits 16 --out-bits 16 --derived 20"
COMMANDS = re.findall(r"^  (\w+)  ", output("--help", program=PLAIN).decode(), re.M)


def test_version():
    version = re.search(r'DTAB_VERSION\s+"(.*)"', (ROOT / "include/dtab/types.h").read_text())[1]
    assert output("--version") == f"dtab {version}\n".encode()


@pytest.mark.parametrize("args, message", [
    ("", "no command"),
    ("\x1b[0m", r"unknown command '\x1b[0m'"),
    ("seed extra", "unexpected argument 'extra'"),
    ("hash --fast\x07", r"unknown option '--fast\x07'"),
    ("hash -x", "unknown option '-x'"),
    ("hash --raw=1", "takes no value"),
    ("hash --seed", "--seed needs a value"),
    ("hash --seed -1", "64 hex digits"),
    ("hash --seed 0x2a", "64 hex digits"),
    ("hash --seed 18446744073709551616", "64 hex digits"),
    ("hash --seed " + "0" * 63, "64 hex digits"),
    ("hash --scheme double33", "unknown scheme"),
    ("hash --scheme double32 --key-bits 64", "not for keys of that width"),
    ("hash --scheme double32 --keys lines", "64-bit keys"),
    ("hash --key-bits 48", "32 or 64"),
    ("hash -k 0", "1 to 65536"),
    ("hash -k 65537", "1 to 65536"),
    ("hash -k 1e3", "1 to 65536"),
    ("hash --threads 0", "1 to 256"),
    ("hash --threads 257", "1 to 256"),
    ("hash --field 0", "1 to 65536"),
    ("hash --skip 1 --keys u32le", "not for binary keys"),
    ("hash --keys csv", "text, lines, u32le or u64le"),
    ("hash --field 1,,2", "1 to 65536"),
    ("hash --field 1:ipv4", "no type 'ipv4'"),
    ("hash --field " + "1," * 64 + "1", "at most 64"),
    ("hash --field 1:ip --scheme grid", "64-bit keys"),
    ("hash --delimiter ab --field 1", "one character"),
    ("hash --delimiter |", "needs --field"),
    ("hash --flow 1,2,3,4", "five columns"),
    ("hash --flow 1:ip,2,3,4,5", "drop the ':ip'"),
    ("hash --flow 1,2,3,4,5 --field 1", "instead of --field"),
    ("hash --field 1 --flow 1,2,3,4,5", "instead of --field"),
    ("hash --flow 1,2,3,4,5 --keys u64le", "not for binary keys"),
    ("hash --one-way", "needs --flow"),
    ("hash --quotes single", "csv, none, backslash or mysql"),
    ("hash --quotes mysql --keys lines", "--field 1:text"),
    ("hash --quotes backslash --keys lines", "--field 1:text"),
    ("hash --quotes none --keys u32le", "not for binary keys"),
    ("hash --bad-rows /dev/null --keys u32le", "not for binary keys"),
    ("hash --bad-rows -", "the name of a file"),
    ("publish 0 --flow 1,2,3,4,5 --scheme grid", "64-bit keys"),
    ("hash --buckets 0", "1 to 4294967295"),
    ("hash --raw --buckets 2", "bare hashes"),
    ("hash --seed 1 --seed-file /dev/null", "not both"),
    ("sample", "needs --rate"),
    ("sample --rate 10", "fraction"),
    ("shard --buckets 2", "needs --buckets and --output"),
    ("shard --buckets 65537", "1 to 65536"),
    ("publish", "needs a slot"),
    ("publish 64", "0 to 63"),
    ("publish 1 2", "unexpected argument '2'"),
    ("publish --list 1", "takes no slot"),
    ("publish 0 --scheme grid --keys lines", "64-bit keys"),
    ("publish 0 --scheme fastest --seed 1", "seed"),
    ("unpublish x", "0 to 63"),
    ("help nothing", "unknown command 'nothing'"),
    ("hash --chars 2", "a shape needs all"),
    ("plan --max-bytes 0", "a size above 0"),
    ("plan --max-bytes 5MB", "a size above 0"),
    ("plan --max-bytes 16777216T", "a size above 0"),
    ("bound --chars 2", "a shape needs all"),
    (BOUND + " -k 1", "2 to 65536"),
    (BOUND + " --epsilon 0", "between 0 and 1"),
    (BOUND + " --epsilon nan", "between 0 and 1"),
    (BOUND + " --epsilon 1.5", "between 0 and 1"),
    (BOUND + " --from-length 201", "here 200"),
])
def test_bad_usage(args, message):
    said = refusal(2, *args.split())
    assert message in said and said.endswith("--help'.\n")


def test_help_is_a_command():
    assert output("help") == output("--help")
    assert output("help", "sample") == output("sample", "--help")


def complete(line):
    script = ('. "$1"; shift; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); '
              'compopt() { echo FILES; }; _dtab; printf "%s\\n" "${COMPREPLY[@]}"')
    return output("-c", script, "bash", ROOT / "tools/install/completion/dtab", *line.split(" "),
                  program="bash").decode().split()


def test_completion():
    assert sorted(complete("dtab ")) == sorted(COMMANDS)
    assert complete("dtab hash --scheme t") == complete("dtab hash --scheme = t") == ["triple64"]
    assert complete("dtab plan --key-bits =") == ["32", "64"]
    assert complete("dtab hash k") == ["FILES"]
    assert complete("dtab hash --seed k") == []


@pytest.mark.parametrize("command", COMMANDS)
def test_every_option_is_documented(command):
    described = output(command, "--help").decode()
    assert described.startswith(f"Usage: dtab {command}")
    # An option is described by a line that starts with it, perhaps beside others.
    options = {option for names in re.findall(r"^  (-\S+(?: \S+)*)", described, re.M)
               for option in re.findall(r"(?<!\S)--?[a-z][a-z0-9-]*", names)}
    assert set(complete(f"dtab {command} -")) == options | {"--help"}
    page = (ROOT / "docs/man/dtab.1").read_text().replace("\\-", "-")
    assert f".SS dtab {command}\n" in page
    assert options <= set(re.findall(r"--?[a-z][a-z0-9-]*", page))


def test_man_page_is_clean():
    assert output("-Tlint", "-Wwarning", ROOT / "docs/man/dtab.1", program="mandoc") == b""
