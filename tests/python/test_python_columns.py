# SPDX-License-Identifier: GPL-2.0 OR MIT
# packages: ccache python3-dev python3-setuptools python3-numpy python3-pandas
"""Iterables and arrays are read as they come, in bounded memory, and their faults are named."""

import random
import subprocess
import sys
import tracemalloc

import numpy as np
import pandas as pd
import pytest

import dtab

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

F = dtab.Function(k=10, seed=42)
CALLS = [F.hash, lambda keys: F.sampled(keys, "1%"), lambda keys: dtab.Distinct(F).add(keys),
         lambda keys: dtab.Counts(F, 2, 8).add(keys, 3),
         lambda keys: dtab.Counts(F, 2, 8).interval(keys)]


@pytest.mark.parametrize("size, count", [(16, 1000), (2**20, 3)])
@pytest.mark.parametrize("form", [lambda record: record, memoryview])
def test_a_generator_may_reuse_its_buffer(form, size, count):
    def records():
        record = bytearray()
        for number in range(count):
            # Only a buffer that has no view can change its size.
            record[:] = number.to_bytes(size + number % 2 * (form is not memoryview), "little")
            yield form(record)

    assert F.hash(records()) == F.hash([bytes(record) for record in records()])
    sketch = dtab.Distinct(F)
    sketch.add(records())
    assert sketch.estimate() == count


def test_any_order_of_kinds():
    draw = random.Random(1)
    pool = [0, 2**63, 2**64 - 1, np.int8(3), "a", "\u00e9", b"b", bytearray(b"c"), "x" * 400_000]
    hashes = [F.hash(key) for key in pool]
    picks = [i for _ in range(60) for i in [draw.randrange(8)] * draw.choice([1, 1, 2, 9000])]
    picks += draw.choices(range(9), k=100)
    assert F.hash(pool[i] for i in picks) == [hashes[i] for i in picks]
    for keys in [2**63, -1], [1, -1, 2**63], ["a", -2**70], [1, 2**64]:
        with pytest.raises(ValueError, match="index 1 (is negative|does not fit)"):
            F.hash(keys)


@pytest.mark.skipif(not hasattr(getattr(np, "dtypes", None), "StringDType"),
                    reason="StringDType needs NumPy 2")
def test_strings_of_any_length_in_numpy():
    words = [f"user{i}@example.org" * (i % 30) + "\0" for i in range(1000)]
    keys = np.array(words, np.dtypes.StringDType()).reshape(20, 50)
    assert F.hash(keys.T[::-1]).tolist() == np.array(F.hash(words), "u8").reshape(
        20, 50).T[::-1].tolist()
    for mark in None, np.nan:
        with pytest.raises(TypeError, match="index 1 is missing"):
            F.hash(np.array(["a", mark], np.dtypes.StringDType(na_object=mark)))


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize("make", [
    lambda: (b"%100000d" % i for i in range(200)), lambda: ["\u00e9" * 50_000] * 200,
    lambda: [bytearray(100_000)] * 200, lambda: bytearray(20_000_000),
    lambda: np.broadcast_to(np.array("x" * 100_000), 200), lambda: np.zeros(200, "V100000")])
def test_long_keys_take_little_memory(make, call):
    keys = make()
    tracemalloc.start()
    try:
        call(keys)
        assert tracemalloc.get_traced_memory()[1] < 3_000_000
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("keys", [
    *([1, mark] for mark in (None, np.nan, np.float32("nan"), pd.NA, pd.NaT, np.ma.masked)),
    *(pd.Series([1, None], dtype=dtype) for dtype in (None, "Int64", "UInt8", "category", object)),
    *(pd.Series(["a", None], dtype=dtype) for dtype in (None, "string", "category")),
    pd.Index([1, None]), pd.array([1, None]), np.ma.array([1, 2], mask=[0, 1])])
def test_a_missing_value_is_called_so(keys):
    with pytest.raises((TypeError, ValueError), match="the key at index 1 is missing"):
        F.hash(keys)


def test_a_missing_weight_is_called_so():
    for weights in [1, None], pd.Series([1, None], dtype="Int64"):
        with pytest.raises(TypeError, match="the weight at index 1 is missing"):
            dtab.Counts(F).add([1, 2], weights)


def test_several_columns_name_the_remedy():
    table = pd.DataFrame({"a": [1], "b": [2]})
    for keys in table, table.to_records(), pd.MultiIndex.from_frame(table), zip([1], [2]):
        with pytest.raises(TypeError, match=r"dtab\.fields"):
            F.hash(keys)


@pytest.mark.parametrize("call", CALLS)
def test_ints_among_strings_of_digits_get_a_warning(call):
    for keys in pd.Series([7, "7", 8, "8"]), [b" 7", np.int8(7)], [*range(20_000), "a", "007"]:
        with pytest.warns(RuntimeWarning, match="mix ints with strings") as caught:
            call(keys)
        assert [warning.filename for warning in caught] == [__file__]
    for keys in [7, "seven", "", "7a"], ["7", b"8"]:
        call(keys)


def test_mixed_keys_stay_apart_and_a_warning_that_raises_adds_none():
    sketch = dtab.Distinct(F)
    with pytest.raises(RuntimeWarning):
        sketch.add([7, "7"])
    assert sketch.estimate() == 0
    with pytest.warns(RuntimeWarning):
        sketch.add([7, "7"])
    assert sketch.estimate() == 2


def test_a_python_without_the_gil_is_refused():
    done = subprocess.run([sys.executable, "-c",
                           "import sys; sys._is_gil_enabled = lambda: False; import dtab"],
                          capture_output=True, text=True)
    assert "ImportError: dtab needs the GIL" in done.stderr
