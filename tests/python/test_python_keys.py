# SPDX-License-Identifier: GPL-2.0 OR MIT
# packages: ccache python3-dev python3-setuptools python3-numpy python3-pandas
"""Functions of the Python package give the command's values, for keys in any form."""

import array
import copy
import ctypes
import enum
import io
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from command import PLAIN, noted, text

import dtab

F = dtab.Function(k=10, seed=42)
NARROW = dtab.Function("simple", seed=7)
FUNCTIONS = [F, NARROW, dtab.Function("clmul", 8, 1, hash_bits=32),
             dtab.Function("poly", 5, 2, hash_bits=64)]


def command(*arguments, keys=""):
    return noted(*arguments, keys=keys, program=PLAIN)[0]


def options(f):
    seed = f.to_bytes().split(b"seed ")[1][:64].decode()
    return ("--scheme", f.scheme, "-k", f.k, "--key-bits", f.key_bits, "--hash-bits", f.hash_bits,
            "--seed", seed)


def hashes(f, keys, *more, base=16):
    return [int(word, base) for word in command("hash", *options(f), *more,
                                                keys=text(keys)).split()]


@pytest.mark.parametrize("given, flags", [
    ({}, ""), ({"k": 10}, "-k 10"), ({"key_bits": 32}, "--key-bits 32"),
    ({"hash_bits": 32}, "--hash-bits 32"), ({"scheme": "poly"}, "--scheme poly"),
    ({"scheme": "fastest", "key_bits": 64}, "--scheme fastest --key-bits 64"),
    ({"scheme": "auto", "k": 3}, "--scheme auto -k 3"),
    ({"scheme": "grid", "max_bytes": 2**20}, "--scheme grid --max-bytes 1M"),
    ({"shape": (2, 16, 16, 20), "k": 5}, "--chars 2 --in-bits 16 --out-bits 16 --derived 20 -k 5")])
def test_function_files_are_those_of_dtab_new(tmp_path, given, flags):
    said = command("new", tmp_path / "theirs", "--seed", 42, *flags.split()).decode()
    f = dtab.Function(seed=42, **given)
    f.save(tmp_path / "ours")
    assert (tmp_path / "ours").read_bytes() == (tmp_path / "theirs").read_bytes() == f.to_bytes()
    assert (tmp_path / "ours").stat().st_mode & 0o777 == 0o600
    assert f"{f.scheme}, k {f.k}," in said and f.fingerprint in said
    assert dtab.Function.load(tmp_path / "theirs") == f
    # So many keys take the path that goes table by table.
    keys = np.arange(70_000, dtype=f"<u{f.key_bits // 8}")
    assert f.hash(keys).tobytes() == command("hash", "--function", tmp_path / "ours", "--raw",
                                             f"--keys=u{f.key_bits}le", keys=keys.tobytes())
    with pytest.raises(FileExistsError):
        f.save(tmp_path / "theirs")


def test_bad_function_files(tmp_path):
    (tmp_path / "edited").write_bytes(F.to_bytes().replace(b"k 10", b"k 11"))
    with pytest.raises(ValueError, match="edited: the file is damaged"):
        dtab.Function.load(tmp_path / "edited")
    with pytest.raises(FileNotFoundError):
        dtab.Function.load(tmp_path / "none")


def test_seeds():
    printed = command("seed")
    seed = printed.decode().strip()
    same = {dtab.Function(seed=form) for form in
            (printed, printed.decode(), seed, seed.upper(), bytes.fromhex(seed))}
    assert [f.hash(1) for f in same] == [
        int(command("hash", "--scheme=word", "--seed", seed, keys="1"), 16)]
    assert seed[:8] not in repr(same)
    assert F == dtab.Function("word", 10, "42") == dtab.Function("word", 10, np.int8(42))
    assert dtab.Function() != dtab.Function()


@pytest.mark.parametrize("given", [
    *({"seed": seed} for seed in (-1, 2**64, 10**63, True, 1.0, "", "0x10", "a" * 63, "1\0",
                                  "\u0664", b"short")),
    {"k": 0}, {"k": 2**32 + 5}, {"k": 2.0}, {"scheme": "md5"}, {"scheme": 9}, {"key_bits": 48},
    {"scheme": "simple", "k": 4}, {"max_bytes": 1}, {"shape": (2, 16)}])
def test_bad_requests(given):
    with pytest.raises((TypeError, ValueError)):
        dtab.Function(**given)


def test_pickles_and_copies():
    f = dtab.Function()
    for twin in (copy.copy(f), copy.deepcopy(f),
                 *(pickle.loads(pickle.dumps(f, protocol)) for protocol in range(6))):
        assert twin == f and twin.hash("a") == f.hash("a")
    with pytest.raises(AttributeError):
        f.k = 3


def random_array(draw, pool):
    """Some of the pool, with a random dtype, byte order, alignment, shape and strides."""
    dtype = np.dtype(draw.choice("<>") + draw.choice("bBhHiIlLqQ"))
    shape = [draw.choice([0, 1, 1, 2, 3, 5, 7]) for _ in range(draw.randrange(4))]
    if shape and draw.random() < 0.2:
        shape[draw.randrange(len(shape))] = draw.randrange(700, 5000)
    count, offset = int(np.prod(shape)), draw.choice([0, 0, 1, 3])
    keys = np.ndarray(shape, dtype, bytearray(count * dtype.itemsize + offset), offset,
                      order=draw.choice("CF"))
    fitting = pool[pool <= np.uint64(np.iinfo(dtype).max)]
    keys[...] = np.random.default_rng(draw.getrandbits(32)).choice(fitting, shape)
    if draw.random() < 0.6:
        keys = keys[(..., *(slice(None, None, draw.choice([1, -1, 2, -3])) for _ in shape))]
        keys = keys.transpose(draw.sample(range(keys.ndim), keys.ndim))
    if draw.random() < 0.2:
        keys = np.broadcast_to(keys[..., None], (2, *keys.shape, 3))
    return keys


@pytest.mark.parametrize("f", FUNCTIONS, ids=repr)
def test_any_integer_array(f):
    draw = random.Random(f.fingerprint)
    pool = sorted({0, *(key for bits in range(1, f.key_bits + 1) for key in
                        (2**bits - 1, *(draw.getrandbits(bits) for _ in range(8))))})
    kept = set(map(int, command("sample", *options(f), "--rate=1/3", keys=text(pool)).split()))
    expected = {
        f.hash: (hashes(f, pool), f"u{f.hash_bits // 8}"),
        lambda keys: f.bucket(keys, 1000): (hashes(f, pool, "--buckets=1000", base=10), "u4"),
        lambda keys: f.split(keys, [8, 1, 1]): (hashes(f, pool, "--weights=80,10,10"), "u4"),
        lambda keys: f.sampled(keys, "1/3"): ([key in kept for key in pool], "?")}
    for call, (values, _) in expected.items():
        assert call(pool) == call(iter(pool)) == list(map(call, pool)) == values
        assert {type(call(1)), type(call([1])[0])} == {type(values[0])}
    pool = np.array(pool, np.uint64)
    for _ in range(300):
        keys = random_array(draw, pool)
        places = np.searchsorted(pool, keys.astype(np.uint64))
        for call, (values, dtype) in expected.items():
            got, wanted = call(keys), np.array(values, dtype)[places]
            assert type(got) is np.ndarray and (got.shape, got.dtype) == (keys.shape, dtype)
            assert (got == wanted).all(), (keys.dtype, keys.shape, keys.strides)
            if keys.size:
                assert call(memoryview(keys)).tolist() == wanted.tolist()


@pytest.mark.parametrize("f", [F, NARROW], ids=repr)
@pytest.mark.parametrize("dtype", ["i1", ">i2", "<i4", ">i4", "<i8", ">i8"])
def test_one_negative_number_is_found(f, dtype):
    for index in 0, 1, 15, 2047, 2048, 4990, 4998:
        keys = np.ones(4999, dtype)
        keys[index] = -1
        with pytest.raises(ValueError, match=f"index {index} is negative"):
            f.hash(keys)


def test_strings():
    words = ["a", "na\u00efve", "\U0001f600", "a\0", " b ", "x" * 5000, *map(str, range(40_000))]
    for f in F, FUNCTIONS[2]:
        expected = hashes(f, words, "--keys=lines")
        assert f.hash(words) == f.hash(word.encode() for word in words) == expected
        assert f.hash(np.array(words, object)).tolist() == expected
        assert f.hash(["a", 1, 2, b"", bytearray(b"a"), np.uint8(1)]) == [
            expected[0], f.hash(1), f.hash(2), f.hash(""), expected[0], f.hash(1)]


def test_what_is_one_key():
    for key in (b"ab", bytearray(b"ab"), memoryview(b"ab"), memoryview(b"a-b")[::2], np.str_("ab"),
                np.bytes_(b"ab"), np.void(b"ab"), ctypes.create_string_buffer(b"ab", 2)):
        assert F.hash(key) == F.hash([key])[0] == F.hash("ab")
    for key in np.uint8(7), np.int64(7), enum.IntEnum("E", {"A": 7}).A:
        assert F.hash(key) == F.hash([key])[0] == F.hash(7) and type(F.hash(key)) is int


def test_what_is_many_keys():
    for keys in (*(array.array(code, [1, 2]) for code in "bBhHiIlLqQ"), range(1, 3), (1, 2),
                 memoryview(array.array("B", [1, 2])), (ctypes.c_uint8 * 2)(1, 2),
                 (ctypes.c_int32.__ctype_be__ * 2)(1, 2), {1: 0, 2: 0}.keys(),
                 np.ma.array([1, 2]), np.array([(0, 1), (0, 2)], "u1,i8")["f1"], pd.Index([1, 2]),
                 *(pd.Series([1, 2], [9, 8], dtype) for dtype in ("u1", "Int64", "category"))):
        assert list(F.hash(keys)) == [F.hash(1), F.hash(2)]
    assert F.sampled(array.array("i", [1]), 1) == array.array("B", [1])
    assert F.hash(np.array([["a", "bc"], ["d", ""]]).T).tolist() == [F.hash(["a", "d"]),
                                                                     F.hash(["bc", ""])]
    assert F.hash(np.array([b"a\0"]).view("V2"))[0] == F.hash(b"a\0")
    assert F.hash(pd.Series(["a"], dtype="string"))[0] == F.hash(np.array("a")) == F.hash("a")
    assert F.hash([]) == F.hash(np.array([])).tolist() == F.hash(array.array("i")).tolist() == []


@pytest.mark.parametrize("f, keys, error", [
    *((F, keys, TypeError) for key in (1.0, True, None, np.True_, np.float32(1), np.timedelta64(1),
                                       np.datetime64(1, "s"), Fraction(1), np.ma.masked, pd.NA)
      for keys in (key, [1, key])),
    *((F, np.ones(2, dtype), TypeError) for dtype in ("f8", "?", "c8", "m8[s]", "S2", "i4,i4")),
    *((F, keys, TypeError) for keys in (
        [[1]], [np.ones(2, "u1")], {1: 2}, io.StringIO("a\n"), array.array("d", [1]),
        memoryview(np.ones(2, "?")), memoryview(np.ones(2, "u8")).cast("B"),
        pd.DataFrame({"a": [1]}), pd.Series([1, None]), pd.Series([1, None], dtype="Int64"),
        pd.Series(["a", None]))),
    *((F, keys, ValueError) for keys in (-1, [-2**70], 2**64, np.int8(-1), "\ud800", ["\udc80"],
                                         np.ma.array([1, 2], mask=[0, 1]))),
    *((NARROW, keys, ValueError) for keys in (2**32, np.array([2**32]), np.array([2**63], "u8"))),
    *((NARROW, keys, TypeError) for keys in ("a", [1, b"a"], np.array(["a"])))],
    ids=lambda value: type(value).__name__)
def test_what_is_no_key(f, keys, error):
    with pytest.raises(error):
        f.hash(keys)


def test_rates():
    keys = range(20_000)
    kept = list(map(int, command("sample", *options(F), "--rate=0.01", keys=text(keys)).split()))
    for rate in "1%", "1/100", "1e-2", 0.01, np.float32(0.01), Fraction(1, 100), Decimal("0.01"):
        assert np.flatnonzero(F.sampled(keys, rate)).tolist() == kept
    assert F.sampled(keys, 1 / 7000) == F.sampled(keys, "1/7000")
    assert F.sampled(keys, Fraction(2**70 + 1, 2**71)) == F.sampled(keys, 0.5)
    assert all(F.sampled(keys, 1)) and all(F.sampled(keys, 1.0))
    # No sample of this size would show the last bits of a rate, so look at its text.
    assert dtab._arguments.rate_text(0.1) == "0.1"


@pytest.mark.parametrize("method, values", [
    (F.sampled, [0, -0.5, 1.5, 2, "", "1/0", "1 %", float("nan"), float("inf"), 1e-30, True, None]),
    (F.bucket, [0, -1, 2**32, 2.0, True, "2"]),
    (F.split, [[], [1], [1, 0], [1, -1], ["50%", 1], "50%,40%", [1, 2**32], ["1,2", 3], {1, 2},
               b"12", 2, [1, None]])])
def test_bad_arguments_are_refused_even_without_keys(method, values):
    for value in values:
        with pytest.raises((TypeError, ValueError)):
            method([], value)


def test_weights_in_the_same_ratio_split_alike():
    for weights in "80,10,10", "80%, 10%, 10%", (0.8, 0.1, 0.1), np.array([8, 1, 1]):
        assert F.split(range(500), weights) == F.split(range(500), [Fraction(4, 3), "1/6", "1/6"])


def test_computed_weights_are_rounded_only_if_they_must_be():
    keys = range(5000)
    for computed, meant in (([0.8, 1 - 0.8], "4,1"), ([0.1 + 0.2, 0.7], "3,7"),
                            (np.array([1, 2, 4]) / 7, "1,2,4"), ([1 - 0.9999, 0.9999], "1,9999"),
                            ([Decimal(1) / 3, Fraction(2, 3)], "1,2"), ([1, 0.1 * 3], "10,3")):
        assert F.split(keys, computed) == F.split(keys, meant)
    # No sample of this size would show the last digits, so look at the texts.
    text_of = dtab._arguments.weights_text
    assert text_of([1 / 3, 1 / 3, 1 - 2 / 3]) == "1,1,1"
    assert text_of([np.pi, np.e, 10 - np.pi - np.e]) == "314159265,271828183,414012552"
    assert text_of([0.3333333333, 1e-10]) == "0.3333333333,1e-10"
    for weights in [1.0, 1e-15], [1.0, float("nan")], [0.1 + 0.2, -1.0], "0.8,0.19999999999999996":
        with pytest.raises(ValueError):
            F.split(keys, weights)
