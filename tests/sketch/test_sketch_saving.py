# SPDX-License-Identifier: GPL-2.0 OR MIT
# packages: strace util-linux mount
"""The one writer of files, on every kind of file and file system."""

import ctypes
import errno
import os
import re
import socket
import struct
import subprocess
import tempfile

import pytest
from command import BUILD, PLAIN, SIMPLE, noted, output, refusal, run, text

JOB = "distinct", "--seed=1"
KEYS = text(range(2000))
SKETCH, SMALL = (noted(*JOB, "--save=-", keys=keys)[0] for keys in (KEYS, "7\n"))
NO_LINKS = "-e", "inject=renameat2:error=EINVAL", "-e", "inject=?link,linkat:error=EPERM"
as_root = pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a file away")
with_mounts = pytest.mark.skipif(subprocess.run(["unshare", "-rm", "true"]).returncode != 0,
                                 reason="this user cannot make a mount namespace")


@pytest.fixture(autouse=True)
def old(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "old").write_bytes(SMALL)
    return tmp_path / "old"


def save_to(file, name="/dev/fd/{}", keys=KEYS):
    return run(*JOB, "--save", name.format(file.fileno()), keys=keys, pass_fds=[file.fileno()])


def traced(*args, **options):
    return run("-o", os.devnull, *args, program="strace", **options)


def without_privileges(*args):
    """As root, but with no more rights than any owner of a file."""
    drop = ["--bounding-set=-all", "--inh-caps=-all"] if os.geteuid() == 0 else []
    return run(*drop, PLAIN, *JOB, *args, keys=KEYS, program="setpriv")


@pytest.mark.parametrize("name", ["/dev/fd/{}", "/proc/self/fd/{}", "/proc/thread-self/fd/{}",
                                  f"/proc/{os.getpid()}/fd/{{}}", "link"])
def test_a_descriptor_of_an_unlinked_file(name):
    with tempfile.TemporaryFile(dir=".") as file:
        os.symlink(f"/proc/self/fd/{file.fileno()}", "link")
        for keys, sketch in (KEYS, SKETCH), ("7\n", SMALL):
            assert save_to(file, name, keys).returncode == 0
            assert os.pread(file.fileno(), 2**16, 0) == sketch
    assert os.path.islink("link") and sorted(os.listdir()) == ["link", "old"]


@pytest.mark.parametrize("mode, before, after", [
    ("r+b", SMALL, SKETCH), ("rb", SMALL, SKETCH), ("ab", b"log\n", b"log\n" + SKETCH),
    ("r+b", b"keys\n", b"keys\n")], ids=range(4))
def test_a_descriptor_of_a_named_file(old, mode, before, after):
    old.write_bytes(before)
    with old.open(mode) as file:
        assert save_to(file).returncode == (before == after)
        assert os.path.samestat(old.stat(), os.fstat(file.fileno()))
    assert old.read_bytes() == after


def test_later_messages_do_not_land_on_the_sketch(old):
    os.symlink("/proc/self/fd/2", "link")
    output("-c", '{ "$0" "$@" --save=link; echo end >&2; } 2>old', PLAIN, *JOB, keys=KEYS,
           program="sh")
    assert old.read_bytes() == SKETCH + b"end\n"


def test_sockets_and_pipes():
    ours, theirs = socket.socketpair()
    with ours, theirs:
        assert save_to(theirs, keys="7\n").returncode == 0 and ours.recv(999) == SMALL
    os.mkfifo("pipe")
    with open(os.open("pipe", os.O_NONBLOCK), "rb") as pipe:
        output(*JOB, "--save=pipe", keys="7\n")
        assert pipe.read() == SMALL


@pytest.mark.parametrize("name, cause", [
    ("dangling", "link to nothing"), ("loop", "Too many levels"), (".", "Is a directory"),
    ("new/", "No such file"), ("old/", "Not a directory"), ("", "No such file"),
    ("n" * 256, "too long"), ("/dev/fd/9", "No such file"), ("socket", "is a socket"),
    ("/proc/self/fd/0", "not open for writing")], ids=range(10))
def test_a_refusal_comes_before_the_input_is_read(name, cause):
    os.symlink("nothing", "dangling")
    os.symlink("loop", "loop")
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind("socket")
    assert re.search(f"cannot save.*{cause}", refusal(1, *JOB, "--save", name, "missing"))
    assert sorted(os.listdir()) == ["dangling", "loop", "old", "socket"]


@pytest.mark.parametrize("locked", [".", "old"])
def test_so_does_that_of_what_cannot_be_written(locked):
    os.chmod(locked, 0o500)
    done = without_privileges("--save=old", "missing")
    os.chmod(locked, 0o700)
    assert done.returncode == 1 and b"in old: Permission denied" in done.stderr


def test_links_and_long_names(old):
    folder = "/".join(["d" * 255] * 15 + ["e" * 252])
    os.makedirs(folder)
    os.link(old, "hard")
    os.symlink("../old", f"{folder[:255]}/link")
    os.symlink(f"{folder[:255]}/link", "link")
    for name in "n" * 255, f"{folder}/s", "link":
        output(*JOB, "--save", name, keys=KEYS)
        assert noted("merge", name, "--save=-")[0] == SKETCH
    assert (old.read_bytes(), old.with_name("hard").read_bytes()) == (SKETCH, SMALL)


@as_root
def test_owner_group_and_mode_stay(old):
    os.chown(old, 65534, 65533)
    old.chmod(0o640)
    output(*JOB, "--save=old", keys=KEYS, umask=0o77)
    assert (old.stat()[4:6], old.stat().st_mode & 0o777) == ((65534, 65533), 0o640)


@as_root
def test_another_group_gains_no_rights(old):
    os.chown(old, 0, 65533)
    old.chmod(0o664)
    assert without_privileges("--save=old").returncode == 0
    assert (old.stat().st_gid, old.stat().st_mode & 0o777) == (os.getegid(), 0o644)


@as_root
def test_another_users_file_in_a_sticky_folder(old):
    for path, mode in (old, 0o666), (old.parent, 0o1777):
        os.chown(path, 65534, 65534)
        path.chmod(mode)
    assert without_privileges("--save=old").returncode == 0
    assert (old.read_bytes(), old.stat().st_uid, os.listdir()) == (SKETCH, 65534, ["old"])


def test_the_access_list_stays(old):
    # The owner and user 65534 may read and write. The group and the others may not.
    entries = (1, 6, -1), (2, 6, 65534), (4, 0, -1), (16, 6, -1), (32, 0, -1)
    rights = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)
    try:
        os.setxattr(old, "system.posix_acl_access", rights)
    except OSError as error:
        if error.errno != errno.EOPNOTSUPP:
            raise
        pytest.skip("this file system has no access lists")
    output(*JOB, "--save=old", keys=KEYS)
    assert os.getxattr(old, "system.posix_acl_access") == rights


@pytest.mark.parametrize("args", [(*JOB, "--save=old"), ("new", "function")])
def test_the_file_is_synced_and_then_its_folder(old, args):
    calls = noted("-y", "-e", "trace=fsync,?renameat,renameat2", PLAIN, *args, program="strace")[1]
    assert re.match(rf"fsync\(.*/\.dtab-.*\nrenameat.*\nfsync\(\d+<{re.escape(str(old.parent))}>",
                    calls)


@pytest.mark.parametrize("fault", ["fsync:error=EIO", "fsync:signal=TERM:error=EIO",
                                   "?renameat,renameat2:error=ENOSPC"])
def test_a_failure_leaves_the_old_sketch_and_no_draft(old, fault):
    assert traced("-e", f"inject={fault}", PLAIN, *JOB, "--save=old", keys=KEYS).returncode
    assert (old.read_bytes(), os.listdir()) == (SMALL, ["old"])


def with_own_mounts(script):
    return run("-rm", "sh", "-c", script, PLAIN, *JOB, keys=KEYS, program="unshare")


@with_mounts
def test_a_mount_point(old):
    done = with_own_mounts('touch point; mount --bind old point && "$0" "$@" --save=point')
    assert (done.returncode, old.read_bytes()) == (0, SKETCH), done.stderr
    assert sorted(os.listdir()) == ["old", "point"]


@with_mounts
@pytest.mark.parametrize("size, name", [("4k", "disk/old missing"), ("8k", "disk/old"),
                                        ("8k", "/dev/fd/3")])
def test_a_full_disk(size, name):
    done = with_own_mounts(f"""mkdir disk; mount -t tmpfs -o size={size} none disk; cp old disk
                               "$0" "$@" --save {name} 3<>disk/old
                               echo $?; cmp old disk/old; ls -A disk""")
    assert done.stdout == b"1\nold\n" and re.fullmatch(b"dtab: .*No space.*\n", done.stderr)


@pytest.mark.parametrize("faults", [NO_LINKS[:2], NO_LINKS], ids=["links", "neither"])
def test_a_file_system_that_cannot_rename_without_replacing(old, faults):
    assert traced(*faults, PLAIN, "new", "f", "--seed=1").returncode == 0
    assert os.stat("f").st_mode & 0o777 == 0o600 and output("hash", "--function=f", keys="1")
    # The first look misses the file, as if it were made a moment later.
    done = traced(*faults, "-e", "inject=%%stat:error=ENOENT", "-P", "old", PLAIN, "new", "old")
    assert b"never overwritten" in done.stderr and old.read_bytes() == SMALL
    done = traced(*faults, PLAIN, "shard", *SIMPLE, "--buckets=1", "--output=.", keys="7\n")
    assert done.returncode == 0 and old.with_name("shard-00000").read_text() == "7\n"
    assert sorted(os.listdir()) == ["f", "old", "shard-00000"]


def test_the_librarys_call(old):
    library, why = ctypes.CDLL(BUILD / "libdtab.so", use_errno=True), ctypes.c_char_p()

    def save(name, data):
        return library.dtab_file_save_sketch(name, data, ctypes.c_size_t(len(data)), 0o600,
                                             ctypes.byref(why))

    ctypes.set_errno(77)
    assert save(b"new", SKETCH) == 0 and os.stat("new").st_mode & 0o777 == 0o600
    assert old.with_name("new").read_bytes() == SKETCH
    assert {save(b"old", data) for data in (b"", b"keys", SKETCH[:-1])} == {-errno.EBADMSG}
    old.write_text("keys")
    assert save(b"old", SKETCH) == -errno.EEXIST and b"other than a sketch" in why.value
    assert (old.read_text(), ctypes.get_errno()) == ("keys", 77)
