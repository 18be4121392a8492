# SPDX-License-Identifier: GPL-2.0 OR MIT
"""libdtab under what a host program may do: fork, cancel, exit, unload, sandbox."""

import os
import signal
import subprocess
import sys

import pytest

from command import BUILD, ROOT

SKIPPED = 77
# Only a hang takes this long.
PATIENCE = 60
SHARED = BUILD.resolve() / "libdtab.so"
STATIC = [BUILD / "libdtab.a", "-lsodium"]

RELOAD = """
import _ctypes, ctypes, os, sys

def once():
    lib = ctypes.CDLL(sys.argv[1])
    values = [lib.dtab_hash(key) for key in range(4)]
    _ctypes.dlclose(lib._handle)
    return values

def mapped():
    return int(open("/proc/self/statm").read().split()[0]) * os.sysconf("SC_PAGESIZE")

first, before = once(), mapped()
same = [once() for _ in range(4)] == [first] * 4
if not os.fork():
    os._exit(0)
print(same, mapped() - before < 5 << 20, os.wait()[1])
"""


def run(*command):
    """Ends the children too if it hangs; their signals may be blocked."""
    with subprocess.Popen(command, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                          stdin=subprocess.DEVNULL, start_new_session=True) as process:
        try:
            output = process.communicate(timeout=PATIENCE)[0]
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            pytest.fail("it hangs")
    if process.returncode == SKIPPED:
        pytest.skip("this machine has no seccomp filters")
    assert process.returncode == 0, output
    return output


@pytest.fixture(scope="module", params=["shared", "static"])
def host(request, tmp_path_factory):
    program = tmp_path_factory.mktemp("host") / request.param
    library = STATIC if request.param == "static" else [SHARED, f"-Wl,-rpath,{SHARED.parent}"]
    run("gcc", "-O1", "-Wall", "-Werror", "-D_GNU_SOURCE", "-pthread", f"-I{ROOT}/include",
        ROOT / "tests/lib/host/host.c", *library, "-Wl,-z,now", "-o", program)
    return program


@pytest.mark.parametrize("scenario", """
    workers cloned_workers fork_in_first_use fork_in_churn fork_handlers fork_with_host_lock
    fork_in_signal_handler hash_in_signal_handler cancel exit_in_churn constructors keep_errno
    no_getrandom no_randomness early_boot workers_at_boot small_stack""".split())
def test_scenario(host, scenario):
    assert run(host, scenario) == ""


def test_unrelated_processes_differ(host):
    assert run(host, "print") != run(host, "print")


def test_reloading_keeps_the_functions():
    assert run(sys.executable, "-c", RELOAD, SHARED) == "True True 0\n"


@pytest.mark.parametrize("flags, ending", [(["-Wl,-z,nodelete"], "True True 0\n"), ([], " 0\n")])
def test_plugin_with_the_static_library(tmp_path, flags, ending):
    """The manual's advice works. Without it, no fork handler stays behind."""
    run("gcc", "-shared", "-pthread", "-Wl,-u,dtab_hash", *STATIC, *flags, "-o", tmp_path / "a.so")
    assert run(sys.executable, "-c", RELOAD, tmp_path / "a.so").endswith(ending)
