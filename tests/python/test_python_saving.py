# SPDX-License-Identifier: GPL-2.0 OR MIT
# packages: ccache python3-dev python3-setuptools
"""Python saves sketches by the command's writer, which test_sketch_saving.py tests in full."""

import os
import signal
import tempfile

import pytest

import dtab

SKETCH = dtab.Counts(dtab.Function(k=10, seed=42), 4, 14)


def test_a_descriptor_of_an_unlinked_file(tmp_path):
    with tempfile.TemporaryFile(dir=tmp_path) as file:
        SKETCH.save(f"/dev/fd/{file.fileno()}")
        assert (file.read(), os.listdir(tmp_path)) == (SKETCH.to_bytes(), [])


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a file away")
def test_the_owner_stays(tmp_path):
    SKETCH.save(tmp_path / "s")
    os.chown(tmp_path / "s", 65534, 65533)
    SKETCH.save(bytes(tmp_path / "s"))
    assert (tmp_path / "s").stat()[4:6] == (65534, 65533)


@pytest.mark.parametrize("name, error", [("no/such", FileNotFoundError), ("no/", FileNotFoundError),
                                         ("link", FileNotFoundError), (".", IsADirectoryError)])
def test_errors_name_the_file(tmp_path, name, error):
    (tmp_path / "link").symlink_to("nothing")
    with pytest.raises(error) as caught:
        SKETCH.save(f"{tmp_path}/{name}")
    assert (caught.value.filename, os.listdir(tmp_path)) == (f"{tmp_path}/{name}", ["link"])


@pytest.mark.parametrize("has_reader", [False, True])
def test_a_signal_ends_the_wait_for_a_pipe(tmp_path, has_reader):
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe" if has_reader else os.devnull, os.O_NONBLOCK)
    before = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, 0.2)
            SKETCH.save(tmp_path / "pipe")
    finally:
        signal.signal(signal.SIGALRM, before)
        os.close(reader)
