# SPDX-License-Identifier: GPL-2.0 OR MIT
# packages: lz4 xz-utils zstd
"""add-btf finds the vmlinux in each kind of image.  Guests of 6.1-btf test the BTF itself."""

import os
import struct
import subprocess

import pytest

from harness.host import ROOT

VMLINUX = b"\x7fELF" + bytes(range(256)) * 100


def boot_image(payload):
    """Three sectors of setup code, and then the payload amid other code."""
    setup = bytearray(3 * 512)
    setup[0x1f1], setup[0x202:0x206] = 2, b"HdrS"
    struct.pack_into("<II", setup, 0x248, 100, len(payload))
    return setup + b"x" * 100 + payload + b"x" * 100


@pytest.fixture
def add_btf(tmp_path):
    """Gives a function of the image.  This pahole appends its base to the module."""
    def run(image, resolve="/bin/true"):
        (tmp_path / "pahole").write_text('#!/bin/sh\ncat "$4" >>"$5"\n')
        (tmp_path / "pahole").chmod(0o755)
        (tmp_path / "a.ko").write_bytes(b"module")
        (tmp_path / "image").write_bytes(image)
        done = subprocess.run(
            [ROOT / "tools/install/add-btf", "a.ko", "image"], cwd=tmp_path, text=True,
            stderr=subprocess.PIPE,
            env={"PATH": f"{tmp_path}:{os.environ['PATH']}", "RESOLVE_BTFIDS": resolve})
        return done.returncode, done.stderr, (tmp_path / "a.ko").read_bytes()
    return run


@pytest.mark.parametrize("compressor", ["gzip", "lz4 -l", "xz", "zstd"])
def test_a_boot_image_is_unpacked(add_btf, compressor):
    payload = subprocess.check_output([*compressor.split(), "-c"], input=VMLINUX)
    if compressor != "gzip":
        payload += struct.pack("<I", len(VMLINUX))
    assert add_btf(boot_image(payload)) == (0, "", b"module" + VMLINUX)


def test_a_vmlinux_is_taken_as_it_is(add_btf):
    assert add_btf(VMLINUX) == (0, "", b"module" + VMLINUX)


@pytest.mark.parametrize("image, resolve, message", [
    (boot_image(b"BZh9"), "/bin/true", "compressed in an unknown way"),
    (VMLINUX, "/nonexistent", "install a linux-kbuild-6.12 package"),
    (VMLINUX, "/bin/false", "")], ids=["bzip2", "no resolve_btfids", "it fails"])
def test_a_failure_leaves_the_module_alone(add_btf, image, resolve, message):
    status, messages, module = add_btf(image, resolve)
    assert status and message in messages and module == b"module"
