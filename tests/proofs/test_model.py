# SPDX-License-Identifier: GPL-2.0 OR MIT
"""The C does what proofs/Statement.v says."""

import re
import shutil
from collections import Counter

import pytest

from command import BUILD, ROOT
from harness.host import run

HERE = ROOT / "tests/proofs"


@pytest.fixture(scope="module")
def work(tmp_path_factory):
    work = tmp_path_factory.mktemp("model")
    for source in ROOT / "proofs/Statement.v", HERE / "Extract.v", HERE / "replay.ml":
        shutil.copy(source, work)
    run(["coqc", "-Q", ".", "Dtab", "Statement.v"], cwd=work)
    (work / "constants").write_text(run(["coqc", "-Q", ".", "Dtab", "Extract.v"], cwd=work))
    run(["ocamlfind", "ocamlopt", "-o", "replay", "model.mli", "model.ml", "replay.ml"], cwd=work)
    run(["cc", "-O2", "-Wall", "-Werror", "-D_GNU_SOURCE", "-Itools/lib/shim", "-Iinclude", "-I.",
         "-Itests", "-o", work / "trace", HERE / "trace.c", BUILD / "libdtab.a",
         "-Wl,--wrap=dtab_random", "-lsodium", "-pthread"])
    return work


@pytest.fixture(scope="module")
def trace(work):
    return [line.split(":") for line in run([work / "trace"]).splitlines()]


@pytest.fixture(scope="module")
def answers(work, trace):
    """Each question that has an answer, as words, with the C's answer and the statement's."""
    (work / "questions").write_text("".join(f"{question}\n" for question, _ in trace if question))
    stated = run(["sh", "-c", "./replay <questions"], cwd=work).splitlines()
    asked = [(question.split(), answer) for question, answer in trace if question and answer]
    return [(*pair, theirs) for pair, theirs in zip(asked, stated, strict=True)]


def test_the_constants(work, trace):
    stated = re.sub(r"%\w+", "", (work / "constants").read_text()).splitlines()
    constants = [answer for question, answer in trace if not question]
    assert len(constants) == 5 and stated[-5:] == constants


def test_every_decision_to_keep_or_redraw(answers):
    rows = [(words[1], ours, theirs) for words, ours, theirs in answers if words[0] == "row"]
    assert [row for row in rows if row[1] != row[2]] == []
    counts = Counter((table, ours) for table, ours, _ in rows)
    assert [counts[table, "keep"] for table in "012"] == [2048, 2048, 1024]
    assert all(counts[table, "redraw"] > 50 for table in "012")


def test_the_hashes_of_keys_that_cover_every_row(answers):
    hashes = [(int(words[1], 16), ours, theirs) for words, ours, theirs in answers
              if words[0] == "key"]
    # The C answers three times: by its definition, by its tuned call, and by a batch.
    assert [key for key, ours, theirs in hashes if ours.split() != [theirs] * 3] == []
    for digits, part in (8, hashes[:2048]), (16, hashes[2048:]):
        assert max(len(theirs) for _, _, theirs in part) == digits
        assert [len({key >> shift & 2047 for key, _, _ in part})
                for shift in (0, 11, 22)] == [2048, 2048, 1024]
