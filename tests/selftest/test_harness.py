# SPDX-License-Identifier: GPL-2.0 OR MIT
"""The harness must notice every way in which a test can go wrong."""

import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness import guest, host, kernels, klog, packages, runner, suites, tap


def counts(tally):
    return tally.passed, len(tally.failed), len(tally.skipped)


@pytest.mark.parametrize("text, expected", [
    ("1..2\nok 1 - a\nnoise\nok 2 - b\n", (2, 0, 0)),
    ("ok\nok\n1..2\n", (2, 0, 0)),
    ("1..2\nok 1 a\nnot ok 2 b\n", (1, 1, 0)),
    ("1..2\nok 1 a\nok 2 b # SKIP no AVX2\n", (1, 0, 1)),
    ("1..1\nnot ok 1 a # SKIP\n", (0, 1, 0)),
    ("1..0 # SKIP no BTF\n", (0, 0, 1)),
    ("", (0, 1, 0)),
    ("1..0\n", (0, 1, 0)),
    ("ok 1\n", (1, 1, 0)),
    ("1..2\nok 1\n", (1, 1, 0)),
    ("1..1\nok 1\nok 2\n", (2, 1, 0)),
    ("1..2\nok 1\nok 1\n", (1, 1, 0)),
    ("1..5\nok 1\n1..1\n", (1, 1, 0)),
    ("1..1\nok 1\nBail out! no device\n", (1, 1, 0)),
    ("1..1\nokay\n", (0, 1, 0)),
    ("1..1\n  1..2\n  ok 1 a\n    ok 1 x\n    ok 2 y # SKIP\n  ok 2 b\nok 1 s\n", (2, 0, 1)),
    ("1..1\n  1..1\n  not ok 1 a\nnot ok 1 suite\n", (0, 1, 0)),
    ("1..1\n  1..1\n  ok 1 a\nnot ok 1 suite\n", (1, 1, 0)),
    ("1..1\n  1..2\n  ok 1 a\nok 1 suite\n", (1, 1, 0)),
    ("1..1\n  1..2\n  ok 1 a\n", (1, 2, 0)),
])
def test_tap(text, expected):
    assert counts(tap.parse(text)) == expected


@pytest.mark.parametrize("ending, failures", [
    ("true", 0), ("exit 1", 1), ("kill -SEGV $$", 1), ("sleep 60", 1)])
def test_a_program_must_also_end_well(monkeypatch, ending, failures):
    monkeypatch.setattr(suites, "TIMEOUT", 0.5 if "sleep" in ending else 60)
    tally = suites.run_tap(["sh", "-c", f"echo 1..1; echo ok 1; {ending}"])
    assert len(tally.failed) == failures


def ends_soon(pid):
    for _ in range(500):
        state = subprocess.run(["cat", f"/proc/{pid}/stat"], capture_output=True).stdout
        if not state or b") Z " in state:
            return True
        time.sleep(0.01)
    return False


def test_nothing_outlives_a_command():
    assert ends_soon(host.run(["sh", "-c", "sleep 600 & echo $!"]).strip())


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_an_interrupted_run_ends_what_a_nested_one_started(number):
    """As when a test uses the harness, whose children lead groups of their own."""
    inner = "from harness import host; host.execute(['sh', '-c', 'echo $$; sleep 600'], echo=True)"
    outer = ("import sys; from harness import host; host.stop_on_signals(); "
             f"host.execute([sys.executable, '-Bc', {inner!r}], echo=True)")
    with subprocess.Popen([sys.executable, "-Bc", outer], stdout=subprocess.PIPE, text=True, env={
            **os.environ, "DTAB_NESTED": "", "PYTHONPATH": str(host.ROOT / "tests")}) as run:
        pid = int(run.stdout.readline())
        run.send_signal(number)
    assert run.returncode == 128 + number and ends_soon(pid)


def test_a_test_may_not_build_a_kernel_unannounced(tmp_path, monkeypatch):
    (tmp_path / "arch/um").mkdir(parents=True)
    (tmp_path / "Makefile").write_text("VERSION = 6\nPATCHLEVEL = 12\nSUBLEVEL = 0\n")
    monkeypatch.setattr(host, "CACHE", tmp_path / "cache")
    monkeypatch.setattr(kernels, "NESTED", True)
    with pytest.raises(host.Error, match="# kernels: uml"):
        kernels.get("uml", tmp_path)


def test_only_the_full_run_or_a_name_reaches_the_slow_jobs():
    quick, slow = ([runner.Job(name, None) for name in names]
                   for names in (("kunit@uml", "lint"), ("kunit@debug", "races@debug")))
    assert runner.select(quick, [], slow) == quick
    assert runner.select(quick, ["kunit"], slow) == quick[:1]
    assert runner.select(quick, ["races", "lint"], slow) == [quick[1], slow[1]]
    assert all(("debug" in job.kernels) == job.name.endswith("@debug") for job in suites.jobs())


@pytest.mark.parametrize("needed", ["", "1"])
def test_without_micromamba_its_jobs_are_skipped_unless_they_are_needed(tmp_path, monkeypatch,
                                                                        needed):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("DTAB_NEED_CONDA", needed)
    monkeypatch.setattr(host, "CACHE", tmp_path)
    job = next(job for job in suites.jobs() if job.name.startswith("conda/"))
    _, tally, _ = runner._attempt(job)
    assert not job.quick and bool(tally.failed) == bool(needed)
    assert "micromamba" in (tally.details if needed else tally.skipped[0])


def test_make_test_has_every_guest_test_once_and_needs_only_two_kernels():
    quick = [job for job in suites.jobs() if job.quick]
    assert {name for job in quick for name in job.kernels} == {"6.12", "uml"}
    # test_faults needs the debug kernel's fault injection and its detector of leaks.
    assert sorted(job.name.partition("@")[0] for job in quick if job.name.startswith("guest/")) \
        == sorted(f"guest/{path.stem}" for path in suites.TESTS.glob("guest/test_*")
                  if path.stem != "test_faults")


@pytest.mark.parametrize("source, expected", [
    ("import pytest\ndef test_a(): pass\ndef test_b(): assert 0\n"
     "def test_c(): pytest.skip('no')", (1, 1, 1)),
    ("import os\ndef test_a(): os._exit(0)", (0, 1, 0)),
    ("def broken(", (0, 1, 0)),
    ("", (0, 1, 0)),
], ids=["mixed", "vanishes", "syntax", "empty"])
def test_pytest(tmp_path, source, expected):
    (tmp_path / "test_x.py").write_text(source)
    assert counts(suites.run_pytest(tmp_path / "test_x.py", {})) == expected


def raising(error):
    def run():
        raise error
    return run


@pytest.mark.parametrize("second, good, last_line", [
    (lambda: tap.Tally(passed=1), True, "3 passed, 0 failed"),
    (lambda: tap.Tally(failed=["x"]), False, "2 passed, 1 failed"),
    (raising(host.Unavailable("no kernel")), True, "2 passed, 0 failed, 1 skipped"),
    (raising(host.Error("no build")), False, "2 passed, 1 failed"),
    (raising(KeyError()), False, "2 passed, 1 failed"),
])
def test_total(capsys, second, good, last_line):
    jobs = [runner.Job("a", lambda: tap.Tally(passed=2)), runner.Job("b", second, alone=True)]
    assert runner.run(jobs, [], False) == good
    assert capsys.readouterr().out.splitlines()[-1] == last_line


def test_a_run_of_nothing_is_no_success():
    jobs = [runner.Job("a", raising(host.Unavailable("no kernel")))]
    assert not runner.run(jobs, [], False)
    with pytest.raises(host.Error, match="no job has 'typo'"):
        runner.run(jobs, ["a", "typo"], False)


@pytest.mark.parametrize("before, during, allowed, good", [
    ("<4>[ 0.1] firmware bug", "<6>[ 1.1] dtab: hello", [], True),
    ("", "<4>[ 1.1] dtab: odd", [], False),
    ("", "<4>[ 1.1] dtab: odd", ["dtab: odd"], True),
    ("", "<3>[ 1.1] BUG: KASAN: slab-use-after-free", ["."], False),
    ("", "<6>[ 1.1] kmemleak: 1 new suspected memory leaks", [], False),
    ("<4>[ 0.1] WARNING: possible recursive locking detected", "", [], False),
])
def test_kernel_log(before, during, allowed, good):
    log = (f"{before}\n<14>[ 1.0] guest: start\n{during}\n"
           "<14>[ 2.0] guest: finished with status 0\n")
    assert (not klog.problems(log, allowed)) == good


def test_header(tmp_path):
    test = tmp_path / "test_x.c"
    test.write_text("/*\n * guest: -k 6.1,debug --cpus 4\n */\n/* guest: --allow 'a b' */\n")
    job = guest.from_file(test)
    assert (job.kernel, job.cpus, job.allow) == (["6.1", "debug"], 4, ["a b"])
    test.write_text("// guest: -k 7.7\n")
    with pytest.raises(host.Error, match="test_x.c.*no kernel '7.7'"):
        guest.from_file(test)


def test_cache_is_filled_once_and_again_after_an_interruption(tmp_path, monkeypatch):
    monkeypatch.setattr(host, "CACHE", tmp_path)
    calls = []

    def fill(entry):
        calls.append(entry)
        time.sleep(0.05)
        if len(calls) == 1:
            raise host.Error("interrupted")

    with pytest.raises(host.Error):
        host.cached("entry", fill)
    with ThreadPoolExecutor(4) as pool:
        entries = set(pool.map(lambda _: host.cached("entry", fill), range(4)))
    assert entries == {tmp_path / "entry"} and len(calls) == 2


@pytest.fixture
def fake_debian(tmp_path, monkeypatch):
    """A PATH whose dpkg knows only gcc, and whose apt-get only takes notes."""
    for name, body in (("dpkg-query", "echo gcc install ok installed"),
                       ("apt-get", f'echo "$*" >>{tmp_path}/calls'),
                       ("env", 'shift; exec "$@"')):
        (tmp_path / name).write_text(f"#!/bin/sh\n{body}\n")
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(os, "geteuid", lambda: 0)
    return tmp_path


def test_only_missing_packages_are_installed(fake_debian, capsys):
    packages.require(["gcc"])
    assert not (fake_debian / "calls").exists()
    packages.require(["gcc", "sparse"])
    assert (fake_debian / "calls").read_text().endswith("--no-remove sparse\n")
    assert "installing sparse" in capsys.readouterr().err


def test_packages_are_listed_without_root_or_sudo(fake_debian, monkeypatch):
    monkeypatch.setattr(os, "geteuid", lambda: 1000)
    with pytest.raises(host.Error, match="as root, run\n.* sparse"):
        packages.require(["gcc", "sparse"])
    assert not (fake_debian / "calls").exists()


def test_packages_are_listed_elsewhere(fake_debian, capsys):
    (fake_debian / "apt-get").unlink()
    packages.require(["sparse", "gcc"])
    assert capsys.readouterr().err.endswith("equivalents of: gcc sparse\n")
