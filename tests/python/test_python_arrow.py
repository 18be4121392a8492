# SPDX-License-Identifier: GPL-2.0 OR MIT
# packages: ccache python3-dev python3-setuptools python3-numpy python3-pandas
"""The columns of pyarrow, polars and pandas.  test_arrow.c tests the reader without them."""

import datetime
import decimal
import random
import subprocess
import sys
import uuid

import numpy as np
import pandas as pd
import pytest

import dtab

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

F = dtab.Function(k=10, seed=42)
NARROW = dtab.Function("simple", seed=7)
WORDS = ["", "a", "a\0", "na\u00efve", "twelve bytes", "thirteen byte", "x" * 300]
INTEGERS = [f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)]
STRINGS = ["string", "large_string", "string_view", "binary", "large_binary", "binary_view"]


@pytest.fixture
def pa():
    return pytest.importorskip("pyarrow", reason="pyarrow is not installed")


@pytest.fixture
def pl():
    return pytest.importorskip("polars", reason="polars is not installed")


def assert_reads(column, values, f=F):
    hashes = f.hash(column)
    assert type(hashes) is np.ndarray and hashes.dtype == f"u{f.hash_bits // 8}"
    assert hashes.tolist() == f.hash(values)


def drawn(name, count=5000):
    draw = random.Random(name)
    pool = WORDS if name in STRINGS else [0, 1, 100, int(np.iinfo(name).max)]
    return draw.choices(pool, k=count)


@pytest.mark.parametrize("name", INTEGERS + STRINGS)
def test_pyarrow_and_pandas(pa, name):
    values = drawn(name)
    whole = pa.array(values, getattr(pa, name)())
    for column in whole, whole.dictionary_encode():
        assert_reads(column, values)
        assert_reads(column[3:4001], values[3:4001])
        chunks = pa.chunked_array([column[7:2500], column[:0], column[1:9]])
        assert_reads(chunks, values[7:2500] + values[1:9])
        wrapped = pd.arrays.ArrowExtensionArray(chunks)
        for held in wrapped, pd.Series(wrapped), pd.Index(wrapped):
            assert_reads(held, values[7:2500] + values[1:9])
    assert [F.hash(scalar) for scalar in whole[:50]] == F.hash(list(whole[:50])) \
        == F.hash(values[:50])


def test_polars(pl):
    for name in INTEGERS:
        values = drawn(name)
        assert_reads(pl.Series(values, dtype=getattr(pl, name.title().replace("Ui", "UI"))), values)
    values = drawn("string")
    for dtype in pl.String, pl.Categorical, pl.Enum(WORDS), pl.Object:
        assert_reads(pl.Series(values, dtype=dtype)[5:], values[5:])
    column = pl.Series(values).cast(pl.Binary)
    assert_reads(pl.concat([column[9:], column[:2]], rechunk=False), values[9:] + values[:2])


def test_fixed_sizes_and_extensions(pa):
    raw = [uuid.UUID(int=number << 8).bytes for number in range(9)]
    for column in pa.array(raw, pa.binary(16)), pa.array(raw, pa.uuid()):
        assert_reads(column[2:], raw[2:])
        assert F.hash(column[3]) == F.hash(raw[3])
    flags = pa.ExtensionArray.from_storage(pa.bool8(), pa.array([1], pa.int8()))
    with pytest.raises(TypeError, match="arrow.bool8"):
        F.hash(flags)
    with pytest.raises(TypeError):
        F.hash(flags[0])


def test_runs_and_extensions_of_ones_own(pa):
    class Account(pa.ExtensionType):
        def __arrow_ext_serialize__(self):
            return b""

        @classmethod
        def __arrow_ext_deserialize__(cls, storage, serialized):
            return cls(storage, "account")

    accounts = pa.ExtensionArray.from_storage(Account(pa.int64(), "account"), pa.array([7, 7, 8]))
    for column in accounts, pa.RunEndEncodedArray.from_arrays([2, 3], [7, 8]):
        assert_reads(column, [7, 7, 8])
        assert F.hash(column[2]) == F.hash(8)
    with pytest.raises(TypeError, match="index 2 is missing"):
        F.hash(pa.RunEndEncodedArray.from_arrays([2, 3], [7, None]))


def test_a_scalar_is_one_key(pa):
    emails = [f"user{i}@example.org" for i in range(1000)]
    assert [F.sampled(email, "1%") for email in pa.array(emails)] == F.sampled(emails, "1%")
    for key in (pa.py_buffer(b"ab"), memoryview(pa.py_buffer(b"ab")), pa.scalar(b"ab"),
                pa.array(["ab"]).dictionary_encode()[0]):
        assert F.hash(key) == F.hash([key])[0] == F.hash("ab")
    for value in 1.0, True, [1], {"a": 1}, datetime.date(2020, 1, 1), datetime.timedelta(1):
        with pytest.raises(TypeError, match="Scalar"):
            F.hash(pa.scalar(value))
    with pytest.raises(TypeError, match="index 1 is missing"):
        F.hash(list(pa.array(["a", None])))


@pytest.mark.parametrize("value", [7, "ann"])
@pytest.mark.parametrize("row", [0, 9, 2048, 4000])
def test_a_null_names_its_row(pa, pl, value, row):
    values = [value] * row + [None, value]
    plain = pa.array(values)
    columns = [plain, plain.dictionary_encode(), plain.dictionary_encode("encode"),
               pa.chunked_array([plain[:row // 2], plain[row // 2:]]), pl.Series(values),
               pd.Series(values, dtype=pd.ArrowDtype(plain.type))]
    sketch = dtab.Distinct(F)
    for column in columns:
        for call in F.hash, sketch.add:
            with pytest.raises(TypeError, match=f"key at index {row} is missing"):
                call(column)
        assert_reads(column[row + 1:], [value])
    assert sketch.estimate() == 0


def test_other_types_are_refused_by_name(pa, pl):
    for value, name in ((1.5, "float64"), (True, "bool"), (decimal.Decimal(1), "decimal"),
                        (datetime.date(2020, 1, 1), "date"), (datetime.time(1), "time"),
                        (datetime.datetime(2020, 1, 1), "timestamp"), ([1], "list"),
                        (datetime.timedelta(1), "duration"), ({"a": 1}, r"struct.*dtab\.fields")):
        for column in pa.array([value]), pl.Series([value]):
            with pytest.raises(TypeError, match=name):
                F.hash(column)
    table = pa.table({"a": [1]})
    for rows in table, table.to_batches()[0], table.to_reader(), pl.DataFrame({"a": [1]}):
        with pytest.raises(TypeError, match=r"dtab\.fields"):
            F.hash(rows)
    for empty in pa.array([]), pa.chunked_array([], pa.float64()), pl.Series([]):
        assert_reads(empty, [])


def test_the_range_of_keys_and_weights(pa):
    assert_reads(pa.array([1, 2**32 - 1]), [1, 2**32 - 1], NARROW)
    for f, column, fault in ((F, pa.array([1, -1], pa.int8()), "is negative"),
                             (F, pa.array([1, -1], pa.int32()), "is negative"),
                             (NARROW, pa.array([1, 2**32]), "does not fit in 32 bits")):
        with pytest.raises(ValueError, match=f"index 1 {fault}"):
            f.hash(column)
    sketch = dtab.Counts(F)
    sketch.add(pa.chunked_array([["a"], ["b", "a"]]), pa.chunked_array([[1, 2], [4]]))
    sketch.add(["b"], pa.scalar(8))
    with pytest.raises(TypeError, match="weight at index 1 is missing"):
        sketch.add(["a", "b"], pa.array([1, None]))
    assert sketch.interval(pa.array(["a", "b"])).estimate.tolist() == [5, 10]


def test_any_exporter_is_read_and_released(pa):
    class Exporter:
        def __init__(self, values):
            self.values = values

        def __arrow_c_stream__(self):
            return pa.chunked_array([self.values] * 2).__arrow_c_stream__()

    before = pa.total_allocated_bytes()
    assert F.hash(Exporter(WORDS)) == F.hash(WORDS * 2)
    for values in ["a", None], [1.5], [-1]:
        with pytest.raises((TypeError, ValueError)):
            F.hash(Exporter(values))
    assert pa.total_allocated_bytes() == before


def test_wrong_capsules_and_lengths(pa):
    def exporter(export, length=2):
        return type("Exporter", (), {"__arrow_c_array__": lambda self: export(), "__array__": None,
                                     "__len__": lambda self: length})()

    export = pa.array([1, 2]).__arrow_c_array__
    used = export()
    F.hash(exporter(lambda: used))
    for wrong in (exporter(lambda: None), exporter(lambda: export()[::-1]), exporter(lambda: used),
                  exporter(export, 1), exporter(export, 3)):
        with pytest.raises(ValueError, match="malformed|length"):
            F.hash(wrong)


def test_polars_needs_neither_numpy_nor_pyarrow(pl):
    subprocess.run([sys.executable, "-c", """if True:
        import sys
        sys.modules.update(numpy=None, pyarrow=None)
        import dtab, polars
        f = dtab.Function()
        assert f.hash(polars.Series(["a", "b"])) == f.hash(["a", "b"])"""], check=True)


def test_one_long_string_costs_no_memory(pl):
    subprocess.run([sys.executable, "-c", """if True:
        import dtab, numpy, polars, resource
        keys = polars.Series(["a"] * 100_000 + ["x" * 2000])
        before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        dtab.Function().hash(keys)
        assert resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before < 30_000"""], check=True)
