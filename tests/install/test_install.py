# SPDX-License-Identifier: GPL-2.0 OR MIT
# packages: g++ clang libbpf-dev libpcap-dev mandoc binutils
"""make install and uninstall, and building on the installed files alone."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
VERSION = re.search(r'DTAB_VERSION\s+"(.*)"', (ROOT / "include/dtab/types.h").read_text())[1]
WARNINGS = ["-Wall", "-Wextra", "-Werror"]


def run(*command, env={}, **options):
    done = subprocess.run(command, env={**os.environ, **env}, text=True,
                          capture_output=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def make(*arguments):
    build = Path(os.environ["DTAB_BUILD"])
    name = build.relative_to(ROOT) if build.is_relative_to(ROOT) else build
    # LIVE= keeps ldconfig off this machine.
    run("make", "-C", ROOT, f"BUILD={name}", "LIVE=", *arguments, umask=0o077)


def files(directory):
    return {str(path.relative_to(directory)) for path in directory.rglob("*")
            if path.is_symlink() or not path.is_dir()}


def declared(prefix, header, *flags):
    """Ask the preprocessor, so that what is for the kernel alone drops out."""
    text = re.sub(r"(?m)^#include.*", "", (prefix / "include/dtab" / header).read_text())
    return set(re.findall(r"\b((?:bpf_)?dtab_\w+)\(", run("gcc", "-E", *flags, "-", input=text)))


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    directory = tmp_path_factory.mktemp("prefix")
    make("install", f"PREFIX={directory}")
    return directory


@pytest.fixture
def env(prefix):
    return {"PKG_CONFIG_PATH": f"{prefix}/lib/pkgconfig", "LD_LIBRARY_PATH": f"{prefix}/lib"}


def test_files_and_modes(prefix):
    assert {name for name in files(prefix) if "/man3/" not in name} == {
        "bin/dtab", "lib/libdtab.a", "lib/libdtab.so", "lib/libdtab.so.1",
        f"lib/libdtab.so.{VERSION}", "lib/pkgconfig/dtab.pc", "lib/udev/rules.d/60-dtab.rules",
        "include/dtab/bpf.h", "include/dtab/dtab.h", "include/dtab/flow.h", "include/dtab/ioctl.h",
        "include/dtab/file.h", "include/dtab/sketch.h", "include/dtab/sketch_bpf.h",
        "include/dtab/sketch_libbpf.h", "include/dtab/sketch_map.h",
        "include/dtab/salt.h", "include/dtab/sketch_math.h",
        "include/dtab/range.h", "include/dtab/types.h", "share/bash-completion/completions/dtab",
        "share/man/man1/dtab.1", "share/man/man4/dtab.4"}
    assert {path.stat().st_mode & 0o777 for path in prefix.rglob("*")} == {0o644, 0o755}


def test_command_hashes(prefix):
    assert run(prefix / "bin/dtab", "hash", "--seed", "42", input="192.168.1.1\n") == "ada73872\n"


@pytest.mark.parametrize("where, libdir, flag", [
    ("/usr", "/usr/lib/arch", "-L/usr/lib/arch"),
    ("/opt/R&D tools", "/opt/R&D tools/lib", r"-L/opt/R\&D\ tools/lib"),
    ("/opt", "/srv/opt/lib", "-L/srv/opt/lib")])
def test_staging_and_uninstall(tmp_path, where, libdir, flag):
    stage = tmp_path / "a stage"
    settings = f"DESTDIR={stage}", f"PREFIX={where}", f"LIBDIR={libdir}"
    make("install", *settings)
    assert os.listdir(tmp_path) == ["a stage"]
    assert run("pkg-config", "--libs", "dtab", env={
        "PKG_CONFIG_PATH": f"{stage}{libdir}/pkgconfig"}).strip() == f"{flag} -ldtab"
    assert Path(f"{stage}{libdir}/libdtab.so").resolve().is_relative_to(stage)

    foreign = Path(f"{stage}{where}/share/man/man3/dtab_of_another.3")
    foreign.touch()
    for _ in range(2):
        make("uninstall", *settings)
        assert files(stage) == {str(foreign.relative_to(stage))}


@pytest.mark.parametrize("settings, calls", [
    ([], ["ldconfig", "getent", "groupadd", "udevadm control", "udevadm trigger"]),
    (["PREFIX=/usr/"], ["ldconfig", "getent", "groupadd", "udevadm control", "udevadm trigger"]),
    (["PREFIX=/opt/dtab"], []), (["PREFIX=/usr/local/stow/dtab"], []),
    (["PREFIX=/opt/dtab", "UDEVRULESDIR=/etc/udev/rules.d"],
     ["getent", "groupadd", "udevadm control", "udevadm trigger"])])
def test_the_system_hears_only_of_its_own_directories(tmp_path, settings, calls):
    """The files go to a stage, and the system's commands only take notes."""
    for name in "ldconfig", "getent", "groupadd", "udevadm":
        (tmp_path / name).write_text(f'#!/bin/sh\necho {name} "$@" >>"${{0%/*}}/calls"\n'
                                     f"[ {name} != getent ]\n")
        (tmp_path / name).chmod(0o755)
    (tmp_path / "calls").touch()
    make("install", f"DESTDIR={tmp_path}/stage", "LIVE=1", f'SBIN=PATH="{tmp_path}"', *settings)
    made = (tmp_path / "calls").read_text().splitlines()
    assert len(made) == len(calls) and all(map(str.startswith, made, calls))


@pytest.mark.parametrize("name, cause", [("my code", "a space"), ("a:b", "a colon")])
def test_a_path_that_kbuild_cannot_take_is_named(tmp_path, name, cause):
    shutil.copy(ROOT / "Makefile", tmp_path)
    (tmp_path / name).mkdir()
    done = subprocess.run(["make", "-f", "../Makefile"], cwd=tmp_path / name, text=True,
                          capture_output=True)
    assert done.returncode and f"has {cause}, which Kbuild cannot take" in done.stderr


@pytest.mark.parametrize("header", ["dtab.h", "file.h", "flow.h", "ioctl.h", "range.h", "salt.h",
                                    "sketch.h", "types.h"])
@pytest.mark.parametrize("compiler", ["gcc -xc -std=c99", "clang -xc -std=c17",
                                      "g++ -xc++ -std=c++11", "clang++ -xc++ -std=c++20"])
def test_header_stands_alone(prefix, header, compiler):
    run(*compiler.split(), *WARNINGS, "-pedantic", f"-I{prefix}/include", "-fsyntax-only", "-",
        input=f"#include <dtab/{header}>\n" * 2)


@pytest.mark.parametrize("header", ["bpf.h", "flow.h", "range.h"])
def test_bpf_header_stands_alone(prefix, header):
    multiarch = run("gcc", "-print-multiarch").strip()
    run("clang", "-target", "bpf", "-xc", *WARNINGS, f"-I{prefix}/include", "-idirafter",
        f"/usr/include/{multiarch}", "-fsyntax-only", "-",
        input=f"#include <dtab/{header}>\n" * 2)


def test_cplusplus_links(prefix, env, tmp_path):
    flags = run("pkg-config", "--cflags", "--libs", "dtab", env=env).split()
    run("g++", "-xc++", "-", *WARNINGS, *flags, "-o", tmp_path / "a", input="""
        #include <dtab/dtab.h>
        typedef char u32;
        int main() { return dtab_scheme_by_name("poly") != DTAB_POLY || sizeof(u32) != 1; }
        """)
    run(tmp_path / "a", env=env)


def test_soname_and_versioned_symbols(prefix):
    library = prefix / "lib/libdtab.so"
    assert "soname: [libdtab.so.1]" in run("readelf", "-d", library)
    symbols = run("nm", "-D", "--defined-only", "--format=just-symbols", library).split()
    assert {name.partition("@@DTAB_1")[0] for name in symbols if not name.startswith("DTAB_")} \
        == declared(prefix, "dtab.h") | declared(prefix, "file.h") | declared(prefix, "sketch.h") \
        | {"dtab_salt_init", "__dtab_salted_k2"}
    assert all("DTAB_1" in name for name in symbols)


def test_static_library_keeps_to_its_prefix(prefix):
    symbols = run("nm", "-g", "--defined-only", "--format=just-symbols", prefix / "lib/libdtab.a")
    assert "dtab_hash" in symbols.split()
    assert [name for name in symbols.split()
            if not name.startswith(("dtab_", "__dtab_", "__x86."))] == []


@pytest.mark.parametrize("static", [False, True])
def test_program_example(prefix, env, tmp_path, static):
    shutil.copytree(ROOT / "examples/program", tmp_path, dirs_exist_ok=True)
    if static:
        flags = run("pkg-config", "--static", "--cflags", "--libs", "dtab", env=env).split()
        run("gcc", "-static", "-o", "shard", "shard.c", *flags, cwd=tmp_path)
    else:
        run("make", "-B", f"CFLAGS={' '.join(WARNINGS)}", cwd=tmp_path, env=env)
    assert ("libdtab.so.1" in run("readelf", "-d", tmp_path / "shard")) != static

    names = ["alpha", "beta", "a longer name"]
    hashes = run(prefix / "bin/dtab", *"hash --scheme poly --seed 42 --keys lines".split(),
                 input="\n".join(names)).split()
    assert run(tmp_path / "shard", *names, env=env).splitlines() == [
        f"{value} {int(value, 16) * 16 >> 64:2} {name}"
        for value, name in zip(hashes, names, strict=True)]


@pytest.fixture
def programs(env, tmp_path):
    shutil.copytree(ROOT / "examples/program", tmp_path, dirs_exist_ok=True)
    run("make", "-B", f"CFLAGS={' '.join(WARNINGS)}", cwd=tmp_path, env=env)
    return tmp_path


def test_distinct_example(prefix, env, programs):
    source = (programs / "distinct.c").read_text()
    command = re.search(r"\tdtab (distinct .*)", source)[1].split()
    lines = "\n".join(f"user {i % 100000}" for i in range(200000))
    line = run(programs / "distinct", env=env, input=lines)
    assert run(prefix / "bin/dtab", *command, input=lines).startswith(
        line.strip().replace("lines", "keys") + ",")
    low, high = map(int, line.split()[4::2])
    assert low < 100000 < high
    assert run(programs / "distinct", env=env, input="").startswith("0 distinct lines")


def test_bpf_example_builds(env, tmp_path):
    """bpf/test_sampler.py runs it."""
    shutil.copytree(ROOT / "examples/bpf", tmp_path, dirs_exist_ok=True)
    run("make", "-B", f"CFLAGS={' '.join(WARNINGS)}", cwd=tmp_path, env=env)
    assert "bpf_dtab_slot_hash_bytes" in run("readelf", "-sW", tmp_path / "sampler.bpf.o")
    assert "usage" in subprocess.run([tmp_path / "sampler"], capture_output=True, text=True).stderr


def test_every_function_has_a_page(prefix):
    pages = prefix / "share/man/man3"
    overview = (pages / "libdtab.3").read_text()
    functions = declared(prefix, "dtab.h") | declared(prefix, "dtab.h", "-D__KERNEL__") \
        | declared(prefix, "bpf.h") | declared(prefix, "range.h") | declared(prefix, "flow.h") \
        | declared(prefix, "file.h") | declared(prefix, "sketch.h")
    assert {"dtab_init", "dtab_rhashfn", "bpf_dtab_hash"} < functions
    for name in functions:
        assert re.search(rf"(?m)^\w.*\b{name}\(.*\w", (pages / f"{name}.3").read_text())
    for page in pages.glob("*dtab_*.3"):
        assert re.search(rf"\b{page.stem}\b", overview)


def test_pages_are_well_formed(prefix):
    pages = sorted(prefix.glob("share/man/man3/*"))
    assert run("mandoc", "-Tlint", "-Wwarning", *pages) == ""
    shown = {page.stem: " ".join(re.sub(".\b", "", run("mandoc", "-Tascii", page)).split())
             for page in pages}
    assert "RETURN VALUE 0, or -ERANGE if key is wider than dtab_info.key_bits." \
        in shown["dtab_eval"]
    assert "void *hashes, size_t hash_size, size_t n);" in shown["dtab_eval_array"]
    assert "__u32 buckets); DESCRIPTION" in shown["dtab_bucket"]
    assert "needs no library" in shown["dtab_bucket"]
    assert "AVAILABILITY The kernel only." in shown["dtab_rhashfn"]
    assert "AVAILABILITY Programs linked with -ldtab only." in shown["dtab_init"]
    assert "AVAILABILITY The kernel, and programs" in shown["dtab_check"]
    assert [name for name, text in shown.items()
            if name != "libdtab" and re.search(r"[@%&]\w", text)] == []


def test_manual_example(prefix, env, tmp_path):
    page = (prefix / "share/man/man3/libdtab.3").read_text()
    source = re.search(r"(?s)\.EX\n(.*)\.EE", page)[1].replace("\\e", "\\")
    flags = run("pkg-config", "--cflags", "--libs", "dtab", env=env).split()
    run("gcc", "-xc", "-", *WARNINGS, *flags, "-o", tmp_path / "a", input=source)
    assert f"This prints {run(tmp_path / 'a', env=env).strip()} on" in page


def test_versions_agree(env):
    assert run("pkg-config", "--modversion", "dtab", env=env).strip() == VERSION
    assert f'\nPACKAGE_VERSION="{VERSION}"\n' in (ROOT / "dkms.conf").read_text()
    assert (ROOT / "debian/changelog").read_text().startswith(f"dtab ({VERSION}) ")


def test_old_kernels_are_refused(tmp_path):
    (tmp_path / "linux").mkdir()
    (tmp_path / "linux/version.h").write_text(
        "#define KERNEL_VERSION(a, b, c) ((a) << 16 | (b) << 8 | (c))\n"
        "#define LINUX_VERSION_CODE KERNEL_VERSION(6, 0, 19)\n")
    assert "dtab needs Linux 6.1 or later" in subprocess.run(
        ["gcc", "-E", f"-I{tmp_path}", ROOT / "kernel/compat.h"],
        capture_output=True, text=True).stderr

    pattern = re.search('BUILD_EXCLUSIVE_KERNEL="(.*)"', (ROOT / "dkms.conf").read_text())[1]
    new = ["6.1.0-59-amd64", "6.10.3", "6.12.1+deb12-amd64", "7.0.0", "10.0.1"]
    assert run("grep", "-E", pattern,
               input="\n".join(["4.19.0", "5.16.1", "6.0.19", *new])).split() == new
