# SPDX-License-Identifier: GPL-2.0 OR MIT
"""For the tests of the dtab command: running it, and what libdtab says it should print."""

import ctypes
import os
import struct
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
DTAB = os.environ["DTAB"]
BUILD = Path(os.environ["DTAB_BUILD"])
# Without sanitizers, for the tests of memory and for the large tables.
PLAIN = BUILD / "dtab"
# The quickest function to build.
SIMPLE = ("--scheme", "simple", "--seed", "7")

# A sanitizer's report must not pass for one of the command's own exit statuses.
os.environ["ASAN_OPTIONS"] = os.environ["UBSAN_OPTIONS"] = "exitcode=99"


def run(*args, keys=b"", program=DTAB, **options):
    options.setdefault("stdout", subprocess.PIPE)
    if "stdin" not in options:
        options["input"] = keys.encode() if isinstance(keys, str) else keys
    return subprocess.run([program, *map(str, args)], stderr=subprocess.PIPE, timeout=300,
                          **options)


def output(*args, **options):
    done = run(*args, **options)
    assert (done.returncode, done.stderr) == (0, b"")
    return done.stdout


def refusal(status, *args, **options):
    """The message of a run that must end with this status and no output."""
    done = run(*args, **options)
    assert (done.returncode, done.stdout or b"") == (status, b""), done.stderr
    assert done.stderr.startswith(b"dtab: ")
    return done.stderr.decode()


def noted(*args, **options):
    """The output and the messages of a run that must succeed."""
    done = run(*args, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout, done.stderr.decode()


def library(keys, scheme="simple", seed=7, key_bits=32, hash_bits=0, k=0, shape=(0, 0, 0, 0),
            max_bytes=0):
    """The hex lines for these numbers or strings, by one call of libdtab for each."""
    lib = ctypes.CDLL(BUILD / "libdtab.so")
    params = struct.pack("=10IQ32s16x", lib.dtab_scheme_by_name(scheme.encode()), 1, key_bits,
                         hash_bits, k, 0, *shape, max_bytes, seed.to_bytes(32, "little"))
    fn, value, lines = ctypes.c_void_p(), ctypes.c_uint64(), []
    assert lib.dtab_create(params, ctypes.byref(fn), None) == 0
    for key in keys:
        if isinstance(key, bytes):
            assert lib.dtab_eval_bytes(fn, key, ctypes.c_size_t(len(key)),
                                       ctypes.byref(value)) == 0
        else:
            assert lib.dtab_eval(fn, ctypes.c_uint64(key), ctypes.byref(value)) == 0
        lines.append(b"%0*x\n" % ((hash_bits or key_bits) // 4, value.value))
    lib.dtab_destroy(fn)
    return b"".join(lines)


def text(keys):
    return "".join(f"{key}\n" for key in keys)


def binary(keys, bits):
    return b"".join(key.to_bytes(bits // 8, "little") for key in keys)


def raw(lines):
    return b"".join(bytes.fromhex(line)[::-1] for line in lines.decode().split())
