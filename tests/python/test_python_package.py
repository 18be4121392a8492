# SPDX-License-Identifier: GPL-2.0 OR MIT
# packages: ccache python3-dev python3-setuptools python3-numpy python3-mypy
# packages: python3-pip python3-venv python3-wheel git binutils
"""Installing the Python package, and its manual, examples and types."""

import doctest
import os
import re
import shutil
import subprocess
import sys
import tarfile

import pytest
from command import BUILD, PLAIN, ROOT, output, text

import dtab
from harness import build
from harness.host import CACHE, source_files

PIP = ("-m", "pip", "--isolated", "--quiet", "--no-cache-dir", "--disable-pip-version-check")
OFFLINE = ("--no-index", "--no-build-isolation")
# An installation must not find the package that the other tests import, nor git our repository.
CLEAN = {name: value for name, value in os.environ.items()
         if name != "PYTHONPATH" and not name.startswith("GIT_")} | build.PYTHON_ENV


def run(*command, env=CLEAN, **options):
    done = subprocess.run(command, env=env, text=True, capture_output=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def environment(path, *options):
    run(sys.executable, "-m", "venv", "--without-pip", *options, path)
    return path / "bin/python"


def check_installed(python):
    assert run(python, "-I", "-c", """if True:
        import dtab, importlib.metadata, sys
        f = dtab.Function(seed=42)
        dtab.Counts(f).add([1, "a", bytearray(1)], range(3))
        assert "numpy" not in sys.modules and dtab.__file__.startswith(sys.prefix)
        print("dtab", importlib.metadata.version("dtab"), f.hash(1))
        """).split() == [*run(PLAIN, "--version").split()[:2], str(dtab.Function(seed=42).hash(1))]
    package, = python.parents[1].glob("lib/*/site-packages/dtab")
    assert (package / "py.typed").exists() and (package / "_core.pyi").exists()
    extension, = package.glob("*.so")
    assert "sodium" not in run("readelf", "-d", extension)
    assert run("nm", "-D", "--defined-only", "--format=just-symbols", extension) == "PyInit__core\n"


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    """A repository of the files as they are now, whether committed or not."""
    top = tmp_path_factory.mktemp("checkout")
    # In a worktree .git is a file, and a copy of it would send the commit to the real branch.
    for name in (name for name in source_files() if name.name != ".git"):
        (top / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, top / name, follow_symlinks=False)
    run("sh", "-ec", "git init -q; git add .; "
        "git -c user.name=test -c user.email=test@example.org commit -qm test", cwd=top)
    return top


def test_from_a_git_url(checkout, tmp_path):
    python = environment(tmp_path / "venv", "--system-site-packages")
    run(python, *PIP, "install", *OFFLINE, f"git+{checkout.as_uri()}")
    check_installed(python)


def test_from_the_wheel_of_an_sdist(checkout, tmp_path):
    run(sys.executable, "-c", "import setuptools.build_meta as m; m.build_sdist('dist')",
        cwd=checkout)
    assert run("git", "status", "--porcelain", cwd=checkout) == ""
    sdist, = checkout.glob("dist/*.tar.gz")
    with tarfile.open(sdist) as archive:
        assert f"dtab-{dtab.__version__}/LICENSES/MIT.txt" in archive.getnames()
    run(sys.executable, *PIP, "wheel", *OFFLINE, sdist, cwd=tmp_path)
    # This environment has no NumPy.
    python = environment(tmp_path / "venv")
    run(sys.executable, *PIP, "--python", python, "install", "--no-index", *tmp_path.glob("*.whl"))
    check_installed(python)


@pytest.mark.parametrize("header, package", [("sodium.h", "libsodium-dev"),
                                             ("Python.h", "python3-dev")])
def test_a_missing_header_names_its_package(checkout, tmp_path, header, package):
    (tmp_path / header).write_text("#error missing\n")
    done = subprocess.run([sys.executable, "setup.py", "build_ext"], cwd=checkout, text=True,
                          capture_output=True, env=CLEAN | {"CFLAGS": f"-I{tmp_path}"})
    assert done.returncode and f"apt install {package}" in done.stderr


def test_the_manual(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, tried = doctest.testfile(str(ROOT / "docs/python.md"), module_relative=False)
    assert tried > 20 and not failed


def test_the_readmes_example(tmp_path):
    source = re.search(r"(?s)```python\n(.*?)```", (ROOT / "README.md").read_text())[1]
    output("new", "sample.dtab", "--seed=42", cwd=tmp_path, program=PLAIN)
    shown = run(sys.executable, "-c", re.sub(r"(?m)^(f\.\w+\(.*?\)) ", r"print(\1) ", source),
                cwd=tmp_path, env=os.environ)
    function = {"cwd": tmp_path, "program": PLAIN}
    kept = output("sample", "--function=sample.dtab", "--rate=1%", keys="17\n18\n19\n", **function)
    shard = output("hash", "--function=sample.dtab", "--buckets=16", "--keys=lines", keys="alice",
                   **function)
    assert kept and shown == f"{[b'%d' % key in kept for key in (17, 18, 19)]}\n{shard.decode()}"


def test_the_shard_example_beside_libdtab():
    names = ["na\u00efve", "x" * 5000, *map(str, range(100))]
    hashes = output(*"hash --scheme poly --seed 42 --keys lines".split(), keys=text(names),
                    program=PLAIN).decode().split()
    assert run(sys.executable, ROOT / "examples/python/shard.py", *names,
               env=os.environ | {"LD_PRELOAD": "libdtab.so", "LD_LIBRARY_PATH": str(BUILD)}) \
        == text(f"{value} {int(value, 16) >> 60:2} {name}" for value, name in zip(hashes, names))


def test_the_distinct_example():
    assert run(sys.executable, ROOT / "examples/python/distinct.py", env=os.environ,
               input=text(i % 1000 for i in range(5000))).startswith(
                   "1000 distinct lines, from 1000 to 1000 ")


def test_the_types_that_a_user_sees(tmp_path):
    (tmp_path / "user.py").write_text("""if True:
        from array import array
        import numpy
        from numpy.typing import NDArray
        from typing_extensions import assert_type
        import dtab
        f = dtab.Function(seed=1)
        assert_type(f.hash("a"), int)
        assert_type(f.hash(numpy.uint64(1)), int)
        assert_type(f.bucket([1, 2], 2), list[int])
        assert_type(f.sampled(b"a", 0.5), bool)
        mask: NDArray[numpy.bool_] = f.sampled(numpy.arange(3), "1%")
        assert_type(dtab.Counts.load("a", f).interval("a").low, int)
        dtab.Counts(f).add(array("Q"), numpy.arange(3))
        f.bucket(dtab.fields((["a"], "text"), (numpy.arange(1), "u8")), 2)[0]
        dtab.Distinct(f).add(dtab.fields((range(3), "u8")))
        f.hash(1.5)  # type: ignore[call-overload]
        dtab.Distinct(f).merge(dtab.Counts(f))  # type: ignore[arg-type]
        """)
    run(sys.executable, "-m", "mypy", "--strict", f"--cache-dir={CACHE}/mypy-user", "user.py",
        cwd=tmp_path, env=os.environ)
