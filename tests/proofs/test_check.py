# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Coq accepts the proof, and the same check refuses a false claim and a gap."""

import re
import shutil

import pytest

from harness import proofs
from harness.host import Error


@pytest.fixture(scope="module")
def checked(tmp_path_factory):
    copy = shutil.copytree(proofs.SOURCES, tmp_path_factory.mktemp("coq") / "proofs")
    proofs.check(copy)
    return copy


def test_the_theorem_is_proved(checked):
    assert (checked / "Audit.vo").exists()
    listed = re.findall(r"(?m)^\w+\.v$", (checked / "_CoqProject").read_text())
    assert sorted(listed) == sorted(path.name for path in proofs.SOURCES.glob("*.v"))


def test_an_admitted_lemma_is_refused(checked, tmp_path):
    step = shutil.copytree(checked, tmp_path / "proofs") / "Step3.v"
    step.write_text(re.sub(r"(?ms)^((?:Lemma|Theorem) step3\b.*?)^Proof.*?Qed\.", r"\1Admitted.",
                           step.read_text()))
    with pytest.raises(Error, match=r"rests on something unproved:\nAxioms:\s+Step3\.step3"):
        proofs.check(step.parent)


def test_thirty_positions_fail_at_the_numeric_bound_alone(tmp_path):
    copy = shutil.copytree(proofs.SOURCES, tmp_path / "proofs")
    for path in copy.glob("*.v"):
        path.write_text(re.sub(r"\b36\b", "30", path.read_text()))
    with pytest.raises(Error) as refusal:
        proofs.check(copy)
    assert 'to have type "numeric_bound_holds 54 68 64 = true"' in " ".join(
        str(refusal.value).split())
    assert {path.stem for path in copy.glob("*.v") if not path.with_suffix(".vo").exists()} == {
        "Numeric", "Compact32", "Audit"}
