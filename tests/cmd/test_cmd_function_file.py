# SPDX-License-Identifier: GPL-2.0 OR MIT
"""dtab new, and --function in the other commands."""

import hashlib
import json
import quopri
import re
import shutil
import tempfile
import textwrap
from pathlib import Path

import pytest
from command import ROOT, library, noted, output, refusal, run, text

WORD = re.search(r"```\n(dtab-function 2\n.*?)```", (ROOT / "docs/formats.md").read_text(),
                 re.S)[1]
KEYS = text(range(200))
HASHES = library(range(200), "word", 42, 64, k=10)


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    tmp_path.chmod(0o700)
    monkeypatch.chdir(tmp_path)
    write(WORD, "word")


def write(content, name="f"):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return name


def lines(name):
    return dict(line.split() for line in Path(name).read_text().splitlines())


def sealed(content):
    """With the check value that docs/formats.md defines."""
    body = content[:content.index("check ")]
    return f"{body}check {hashlib.sha256(body.encode()).hexdigest()[:16]}\n"


def test_the_documented_file_is_what_new_writes():
    assert output("new", "f", "-k", 10, "--seed", 42) == (
        b"f: word, k 10, 64-bit keys and byte strings, 64-bit hashes, "
        b"fingerprint fbf32b6a5a060d8d\n")
    assert Path("f").read_text() == WORD == sealed(WORD)
    assert max(len("> " + line) for line in WORD.splitlines()) <= 72


def test_new_is_fresh_and_private_and_never_overwrites():
    said = output("new", "a", umask=0).decode() + output("new", "b").decode()
    a = lines("a")
    assert (a["scheme"], a["k"]) == ("word", "100") and a["seed"] != lines("b")["seed"]
    assert a["fingerprint"] in said and a["seed"] not in said
    assert Path("a").stat().st_mode & 0o777 == 0o600
    assert "never overwritten" in refusal(1, "new", "a") and lines("a") == a


@pytest.mark.parametrize("options", [
    "--scheme auto -k 3", "--scheme double -k 4", "--scheme grid -k 100",
    "--scheme grid -k 30 --max-bytes 200K", "--scheme poly --key-bits 64 --hash-bits 32 -k 7",
    "--scheme clmul", "--chars 3 --in-bits 11 --out-bits 12 --derived 28 -k 5"])
def test_a_file_stands_for_its_options_and_agrees_with_them(options):
    options = *options.split(), "--seed", 9
    output("new", "f", *options)
    assert lines("f")["scheme"] != "auto"
    expected = output("hash", *options, keys=KEYS)
    for given in (("--function", "f"), ("--function", "f", *options), (*options, "--function=f")):
        assert output("hash", *given, keys=KEYS) == expected


@pytest.mark.parametrize("options", ["--scheme fastest --key-bits 64 --seed 1", "--key-bits 32"])
def test_a_choice_is_written_down_and_is_never_clmul(options):
    output("new", "f", *options.split())
    assert lines("f")["scheme"] in ("word", "grid", "compact32")
    output("hash", "--function", "f", "--scheme", "fastest", keys="1\n")


@pytest.mark.parametrize("job", [
    "sample --count 1e7 --rate 1% --error 5% --risk 1e-9",
    "shard --count 1e6 --buckets 8 --error 5% --risk 1e-6 --key-bits 32",
    "distinct --error 5% --risk 0.01"])
def test_new_for_a_job_is_what_plan_says(job):
    plan = json.loads(output("plan", "--json", "--for", *job.split()))
    said = output("new", "a", "--seed", 1, "--for", *job.split()).decode()
    output("new", "b", "--seed", 1, *plan["options"].split())
    assert lines("a") == lines("b")
    assert "size" not in plan or f"--size {plan['size']} " in said
    output("new", "c", "--scheme", "poly", "--for", *job.split())
    assert (lines("c")["scheme"], lines("c")["k"]) == ("poly", str(plan["k"]))


@pytest.mark.parametrize("status, args, message", [
    (2, "", "needs the name of a file"),
    (2, "-", "needs the name of a file"),
    (2, "f g", "unexpected argument 'g'"),
    (2, "f --error 5%", "--error goes with --for"),
    (2, "f --for distinct --error 5% --risk 1% -k 4", "leave out -k"),
    (2, "f --for distinct --error 5% --risk 1% --function word", "leave out --function"),
    (2, "f --for distinct --error 5% --risk 1% --scheme grid", "64-bit keys and hashes"),
    (1, "f --for distinct --error 5% --risk 1% --scheme simple", "does not reach"),
    (1, "f --scheme simple -k 4", "does not reach"),
    (1, "f --key-bits 32 --max-bytes 1", "raise --max-bytes"),
    (1, "no/f", "cannot write no/f: No such file")])
def test_new_refuses_and_leaves_nothing(status, args, message):
    assert message in refusal(status, "new", *args.split())
    assert list(Path().iterdir()) == [Path("word")]


def test_every_command_takes_it():
    options = "--scheme", "simple", "--key-bits", 64, "--seed", 3
    output("new", "f", *options)
    for command in ("sample --rate 1/3", "verify --keys lines"):
        by_file, by_options = (run(*command.split(), *given, keys=KEYS)
                               for given in (("--function", "f"), options))
        assert by_file.stdout == by_options.stdout != b"" and not by_file.stderr
    output("shard", "--buckets", 2, "--output", "a", "--function", "f", keys=KEYS)
    output("shard", "--buckets", 2, "--output", "b", *options, keys=KEYS)
    assert Path("a/shard-00001").read_text() == Path("b/shard-00001").read_text()
    output("new", "copy", "--function", write(Path("f").read_text().upper(), "mailed"))
    assert lines("copy") == lines("f")


def test_it_may_come_through_a_pipe_and_f_still_means_field():
    write(text(f"x,{key}" for key in range(200)), "keys")
    assert output("hash", "--function", "/dev/stdin", "--f", 2, "keys", keys=WORD) == HASHES


@pytest.mark.parametrize("option", [
    "--scheme poly", "--scheme auto", "-k 9", "-k 11", "--key-bits 32", "--hash-bits 32",
    "--seed 43", "--seed-file seed", "--max-bytes 8", "--chars 2", "--derived 20"])
def test_a_contradiction_is_bad_usage_in_either_order(option):
    write("43\n", "seed")
    for args in (f"--function word {option}", f"{option} --function word"):
        assert f"{option.split()[0]} contradicts word" in refusal(2, "hash", *args.split())


def test_other_bad_usage():
    output("new", "f", "--key-bits", 32)
    assert "f is for 32-bit keys" in refusal(2, "publish", 0, "--function", "f", "--keys", "lines")
    assert "only once" in refusal(2, "hash", "--function", "f", "--function", "word")
    assert "give it to --function" in refusal(1, "hash", "--seed-file", "word")
    assert "No such file" in refusal(1, "hash", "--function", "none")


def quoted(content, mark="> "):
    return textwrap.indent(content, mark)


MAILED = {
    "crlf": WORD.replace("\n", "\r\n"),
    "cr": WORD.replace("\n", "\r"),
    "bom": "\ufeff" + WORD,
    "utf-16": WORD.replace(" ", "\xa0").replace("\n", "\r\n").encode("utf-16"),
    "utf-16-be": ("\ufeff" + WORD).encode("utf-16-be"),
    "blanks": "\n\n" + quoted(WORD, "\t  ").replace("\n", " \t\n\n"),
    "no-break": quoted(WORD, "  ").replace(" ", "\xa0"),
    "latin-1": WORD.replace(" ", "\xa0").encode("latin-1"),
    "unended": WORD.rstrip(),
    "upper": WORD.upper(),
    "quoted": quoted(quoted(WORD), ">") + ">\n",
    "wrapped": quoted(WORD.replace("seed ", "seed\n")),
    "flowed": textwrap.fill(WORD, 70, break_on_hyphens=False),
    "printable": quopri.encodestring(quoted(WORD, "> \xa0\xa0").replace("\n", " \r\n").encode()),
}


@pytest.mark.parametrize("how", MAILED)
def test_a_mailed_file_opens(how):
    assert output("hash", "--function", write(MAILED[how]), keys=KEYS) == HASHES


DAMAGED = [
    (WORD.replace("k 10", "k 11"), "check value does not match"),
    (WORD.replace("seed 2a", "seed 2b"), "check value does not match"),
    (WORD.replace("k 10\n", ""), "no line 'k'"),
    (WORD.replace("k 10\n", "k 10\nk 10\n"), "the line 'k' twice"),
    (WORD.replace("k 10\n", "k 10\nrounds 2\n"), "unknown line"),
    (WORD.replace("k 10\n", "k 1\0\n"), "damaged"),
    (WORD.replace("seed 2a", "seed 2a0"), "too long"),
    (WORD[:100], "cut short"),
    (WORD * 2, "more than one"),
    (WORD.rstrip() + WORD, "more than one"),
    ("Hello,\n" + WORD, "other text before"),
    (WORD + "-- \nAnn\n", "other text after"),
    (WORD + " " * 20000, "too long for a function file"),
    (WORD.replace("function 2", "function 3\nnews"), "later format"),
    (WORD.replace("function 2", "function 1"), "no known format"),
    (sealed(WORD.replace("word", "quantum")), "unknown scheme"),
    (sealed(WORD.replace("word", "auto")), "names no function"),
    (sealed(WORD.replace("k 10", "k 4294967306")), "names no function"),
    (sealed(WORD.replace("k 10", "k 11")), "contradict each other"),
    (sealed(WORD.replace("seed", "chars 2\nseed")), "contradict each other"),
    (b"\x89dtabs\r\n" + bytes(40000), "saved sketch"),
    ("2a" + "0" * 62 + "\n", "bare seed"),
    ("id,name\n", "not a function file"),
    ("", "empty"),
]


@pytest.mark.parametrize("content, cause", DAMAGED, ids=[cause for _, cause in DAMAGED])
def test_damage_is_named_and_the_seed_is_not(content, cause):
    said = refusal(1, "hash", "--function", write(content), keys=KEYS)
    assert said.startswith("dtab: --function f: ") and cause in said and "2a00" not in said


def test_no_output_destroys_it():
    for args in ("hash --function word", "hash --seed 1"):
        assert "is a function file" in refusal(1, *args.split(), "--bad-rows", "word", keys="1\nx")
    with open("word", "a") as out:
        assert "goes to the function file" in refusal(1, "hash", "--function", "word", keys=KEYS,
                                                      stdout=out)
    assert Path("word").read_text() == WORD


def test_it_warns_if_others_can_read_the_file():
    with tempfile.NamedTemporaryFile(dir="/tmp") as public:
        shutil.copyfile("word", public.name)
        output("hash", "--function", public.name)
        Path(public.name).chmod(0o644)
        assert "every user can read the seed" in noted("hash", "--function", public.name)[1]


def test_advice_is_to_make_a_new_file():
    sample = "sample", "--rate", "1/4", "--function", "word"
    said = noted(*sample, keys=output(*sample, keys=text(range(4000))))[1]
    assert "use another seed, in a new file from 'dtab new'" in said
