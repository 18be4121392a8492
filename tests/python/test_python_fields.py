# SPDX-License-Identifier: GPL-2.0 OR MIT
# packages: ccache python3-dev python3-setuptools python3-numpy python3-pandas
"""dtab.fields() makes the command's keys, and refuses what the command refuses."""

import array
import ipaddress
import os
import pickle
import random
import subprocess
import sys
import uuid
import warnings

import numpy as np
import pandas as pd
import pytest
from command import noted, output, text

import dtab

F = dtab.Function(seed=42)
SAME = ("--scheme=word", "--seed=42")
ID = "123e4567-e89b-12d3-a456-426614174000"
EDGES = [*(sign * 2 ** bits + step for sign in (1, -1) for bits in (0, 8, 16, 32, 63, 64)
           for step in (-1, 0, 1))]
NUMBERS = [*map(str, EDGES), "007", "+7", " 7\u00a0", "'7'", "0xFf", "0x", "-0", "\u22125", "1.0",
           "1e3", "1_000", "0.0.0.1", "192.0.2.1", "\u0667", "NULL"]
SPELLINGS = {
    "text": ["ann", "", " ann ", "\tann", 'say "hi", twice', '"ann"', "na\u00efve", "NULL", "a\0b",
             "a\nb", "a\r\nb\r", "\r\r\n\n", "back\\slash", "x" * 70_000],
    "hex": ["00ff", "0x00FF", "\\x00ff", " 00 ", "", "0x", "abc", "0g", "ab" * 40_000],
    "ip": ["192.0.2.1", "::ffff:192.0.2.1", "2001:DB8::1", "[2001:db8::1]", "::", " 192.0.2.1",
           "192.0.2.01", "192.0.2.1:80", "192.0.2.0/24", "fe80::1%eth0", "3221225985", "::1\0"],
    "mac": ["00:00:5e:00:53:01", "0:0:5E:0:53:1", "00-00-5e-00-53-01", "0000.5e00.5301",
            "00005e005301", "00:00:5e:00:53", "00:00-5e:00:53:01", "abcdef"],
    "uuid": [ID, ID.upper(), ID.replace("-", ""), f"{{{ID}}}", f"urn:uuid:{ID}", ID[1:],
             ID.replace("-", "_"), ID[:16]],
    **dict.fromkeys(["u8", "u16", "u32", "u64", "i64"], NUMBERS)}

pytestmark = pytest.mark.filterwarnings("ignore:.*a space at:RuntimeWarning")


def cell(value):
    """The command takes only one pair of quotes off a number, so '7' gets no second pair."""
    return value if "'" in value else '"' + value.replace('"', '""') + '"'


def by_command(rows, types, directory):
    """The hash of each row, or None if it is refused.  A last column holds its index."""
    lines = [",".join(map(cell, row)) + f",{i}\n" for i, row in enumerate(rows)]
    header = ",".join(f"c{i}" for i in range(len(types) + 1))
    bad = directory / "bad"
    hashes, _ = noted("hash", *SAME, "--delimiter=,", "--quotes=csv", f"--bad-rows={bad}",
                      "--field", ",".join(f"c{i}:{kind}" for i, kind in enumerate(types)),
                      keys=f"{header}\n" + "".join(lines))
    refused = bad.read_bytes().decode() if bad.exists() else ""
    bad.unlink(missing_ok=True)
    values = iter(hashes.split())
    found = [None if line in refused else int(next(values), 16) for line in lines]
    assert next(values, None) is None
    return found


def by_python(row, types):
    try:
        keys = dtab.fields(*(([value], kind) for value, kind in zip(row, types)))
    except ValueError as error:
        assert "at index 0" in str(error)
        return None
    return F.hash(keys)[0]


def damaged(value, draw):
    at = draw.randrange(len(value) + 1)
    return value[:at] + draw.choice(["", *"0fx:.-+ []{}"]) + value[at + draw.randrange(2):]


@pytest.mark.parametrize("kind", SPELLINGS)
def test_each_type_is_the_commands(kind, tmp_path):
    draw = random.Random(kind)
    short = [value for value in SPELLINGS[kind] if len(value) < 100]
    values = [*SPELLINGS[kind], "", *(damaged(draw.choice(short), draw) for _ in range(300))]
    rows = [(value,) for value in values]
    expected = by_command(rows, [kind], tmp_path)
    assert list(zip(values, (by_python(row, [kind]) for row in rows))) == \
        list(zip(values, expected))
    assert expected.count(None) < len(rows) - 20 and (None in expected) == (kind != "text")


@pytest.mark.parametrize("seed", range(12))
def test_lists_are_the_commands(seed, tmp_path):
    draw = random.Random(seed)
    types = draw.choices(list(SPELLINGS), k=2 + seed % 4) + ["text", "hex"][:seed % 3]
    good = [[value for value in SPELLINGS[kind] if len(value) < 100
             and by_python([value], [kind]) is not None] for kind in types]
    rows = [[draw.choice(values if draw.random() < 0.99 else SPELLINGS[kind])
             for values, kind in zip(good, types)] for _ in range(2500)]
    expected = by_command(rows, types, tmp_path)
    assert all(by_python(row, types) is None for row, hash in zip(rows, expected) if hash is None)
    columns = zip(*(row for row, hash in zip(rows, expected) if hash is not None))
    assert F.hash(dtab.fields(*zip(columns, types))) == \
        [hash for hash in expected if hash is not None]


@pytest.mark.parametrize("kind", ["u8", "u16", "u32", "u64", "i64"])
def test_an_int_is_its_value(kind, tmp_path):
    expected = by_command([(str(value),) for value in EDGES], [kind], tmp_path)
    assert [by_python([value], [kind]) for value in EDGES] == expected
    for dtype in "i1", "u1", ">i2", "u2", "i4", "u4", "i8", ">u8":
        for value, hash in zip(EDGES, expected):
            if np.iinfo(dtype).min <= value <= np.iinfo(dtype).max and hash is not None:
                assert F.hash(dtab.fields((np.array([value], dtype), kind))).tolist() == [hash]
    good = [(value, hash) for value, hash in zip(EDGES, expected) if hash is not None]
    mixed = [form(value) for value, _ in good for form in (int, str)]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert F.hash(dtab.fields((mixed, kind))) == [hash for _, hash in good for _ in "12"]


@pytest.mark.parametrize("kind, spelt, value", [
    ("uuid", ID, uuid.UUID(ID)), ("uuid", ID, uuid.UUID(ID).bytes), ("uuid", ID, ID.encode()),
    ("ip", "192.0.2.1", ipaddress.ip_address("192.0.2.1")),
    ("ip", "2001:db8::1", ipaddress.ip_address("2001:db8::1")),
    ("mac", "00:00:5e:00:53:01", bytes.fromhex("00005e005301")),
    ("text", "na\u00efve", "na\u00efve".encode()), ("u8", "7", np.int16(7))])
def test_other_forms_of_a_value(kind, spelt, value):
    expected = F.hash(dtab.fields(([spelt] * 3, kind)))
    for column in [value, spelt, value], pd.Series([value] * 3, dtype=object):
        assert list(F.hash(dtab.fields((column, kind)))) == expected


def arrow_columns(library):
    """Some UUIDs and numbers as lists, and then in each form that a library has."""
    module = pytest.importorskip(library)
    ids, numbers = [str(uuid.UUID(int=i % 7)) for i in range(3000)], list(range(3000))
    raw = [uuid.UUID(value).bytes for value in ids]
    if library == "polars":
        return ids, numbers, [module.Series(ids), module.Series(ids, dtype=module.Categorical),
                              module.Series(raw)], [module.Series(numbers, dtype=module.Int16)]
    return ids, numbers, [
        module.array(["x", *ids])[1:], module.chunked_array([ids[:1], [], ids[1:]], "string"),
        module.array(ids).dictionary_encode(), module.array(raw, module.binary(16)),
        module.array(raw, module.uuid()), pd.Series(ids, dtype="string[pyarrow]")
    ], [module.chunked_array([numbers[:1500], numbers[1500:]]), module.array(map(str, numbers))]


@pytest.mark.parametrize("library", ["pyarrow", "polars"])
def test_arrow_columns(library):
    ids, numbers, id_columns, number_columns = arrow_columns(library)
    expected = F.hash(dtab.fields((ids, "uuid"), (numbers, "u32")))
    for first in id_columns:
        for second in number_columns:
            assert F.hash(dtab.fields((first, "uuid"), (second, "u32"))).tolist() == expected
    make = getattr(sys.modules[library], "Series", None) or sys.modules[library].array
    with pytest.raises(TypeError, match="column 2 .*at index 1 is missing"):
        dtab.fields(([1, 2], "u8"), (make(["a", None]), "text"))
    with pytest.raises(ValueError, match="column 1 .*at index 0 is not a uuid"):
        dtab.fields((make([ID[:16]]), "uuid"))


@pytest.mark.parametrize("make, result", [
    (list, list), (tuple, list), (lambda values: values, list), (np.array, np.ndarray),
    (lambda values: array.array("H", values), list),
    (lambda values: pd.Series(values, index=reversed(values), dtype=int), np.ndarray)])
@pytest.mark.parametrize("count", [0, 1, 40_000])
def test_every_method_takes_them_again_and_again(make, result, count):
    keys = dtab.fields((["ab"] * count, "text"), (make(range(count)), "u16"))
    plain = [b"\0\0\0\2ab" + i.to_bytes(2, "big") for i in range(count)]
    assert len(keys) == count
    counts, distinct = [dtab.Counts(F) for _ in "12"], [dtab.Distinct(F) for _ in "12"]
    for i, given in enumerate([keys, plain]):
        counts[i].add(given, range(count))
        distinct[i].add(given)
    assert len({each.to_bytes() for each in counts}) == 1 == len({d.to_bytes() for d in distinct})
    for call in (F.hash, lambda given: F.bucket(given, 7), lambda given: F.sampled(given, "10%"),
                 lambda given: F.split(given, [1, 2]), counts[0].estimate,
                 lambda given: counts[0].interval(given).low):
        assert isinstance(call(keys), result) and list(call(keys)) == call(plain)
    assert list(F.hash(pickle.loads(pickle.dumps(keys)))) == F.hash(plain)


@pytest.mark.parametrize("pairs, kind, message", [
    ([], ValueError, "from 1 to 64 columns"),
    ([([1], "u8")] * 65, ValueError, "from 1 to 64 columns"),
    ([[1, 2, 3]], TypeError, r"column 1 must be a pair"),
    ([["a", "b"], "text"], TypeError, "column 1 must be a sequence, not str"),
    ([([1], int)], TypeError, r"column 1 must be a pair"),
    ([([1], "u128")], ValueError, "no type 'u128'; choose text, hex"),
    ([("ann", "text")], TypeError, "column 1 must be a sequence"),
    ([(iter([1]), "u8")], TypeError, "column 1 must be a sequence"),
    ([({1, 2}, "u8")], TypeError, "column 1 must be a sequence"),
    ([({1: 2}, "u8")], TypeError, "column 1 must be a sequence"),
    ([(np.ones((2, 2), int), "u8")], TypeError, "column 1 must have one dimension"),
    ([([1], "u8"), (np.ones(1), "u8")], TypeError, "column 2.*float64"),
    ([([1], "u8"), ([1, 2], "u8")], ValueError, "column 2 has the length 2, but column 1 has 1"),
    ([([1] * 5001, "u8"), ([1] * 5000 + [256], "u8")], ValueError,
     "column 2 value at index 5000 is not a u8"),
    ([(pd.Series([ID, "x"], name="tenant"), "uuid")], ValueError,
     r"column 1 \(tenant\) value at index 1 is not a uuid"),
    ([(["a", None], "text")], TypeError, "column 1 value at index 1 is missing"),
    ([([1, 1.0], "u8")], TypeError, "column 1 value at index 1 .*float"),
    ([([True], "u8")], TypeError, "column 1 value at index 0 .*bool"),
    ([(["7", 7], "text")], TypeError, "column 1 value at index 1 is an int"),
    ([([7], "ip")], TypeError, "column 1 value at index 0 is an int"),
    ([([uuid.UUID(ID)], "text")], TypeError, "column 1 value at index 0 .*UUID"),
    ([([ipaddress.ip_interface("192.0.2.1/24")], "ip")], ValueError, "is not an ip address"),
    ([(["a", "\ud800"], "text")], ValueError, "column 1 value at index 1 has a lone"),
    ([(["x" * (2 ** 20 + 1)], "text")], ValueError, "column 1 value at index 0 .*1 MiB"),
    ([(["x" * 2 ** 19], "text")] * 2, ValueError, "column 2 value at index 0 .*1 MiB")])
def test_refusals(pairs, kind, message):
    with pytest.raises(kind, match=message):
        dtab.fields(*pairs)


def test_the_longest_key():
    assert F.hash(dtab.fields((["x" * 2 ** 20] * 3, "text"))) == [F.hash("x" * 2 ** 20)] * 3


def test_columns_that_change_are_not_misread():
    short, sketch = [1, 2], dtab.Distinct(F)
    keys = dtab.fields(([1, 2], "u8"), (short, "u8"))
    short.pop()
    with pytest.raises(ValueError, match="column 2 has the length 1"):
        sketch.add(keys)
    assert sketch.estimate() == 0


def test_one_warning_for_the_spaces_that_the_command_drops():
    names = ["ann", "bob ", " eve"]
    with pytest.warns(RuntimeWarning, match="column 2 value at index 1 has a space at") as caught:
        keys = dtab.fields(([" 1"] * 3, "u8"), (names, "text"), (names, "text"))
        F.hash(keys), F.hash(keys)
    assert [warning.filename for warning in caught] == [__file__]

    names = ["ann", "a b", "\tann\u00a0", "", "eve"]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        hashes = F.hash(dtab.fields((names, "text"), ([" 1 "] * 5, "u8")))
    printed, _ = noted("hash", *SAME, "--field=1:text,2:u8", "--delimiter=,",
                       keys=text(f"  {name} , 1 " for name in names))
    assert hashes == [int(value, 16) for value in printed.split()]


def test_a_column_without_a_type_is_its_ints():
    printed = output("hash", *SAME, "--field=id", keys="id\n007\n")
    assert F.hash(7) == int(printed, 16) != F.hash(dtab.fields(([7], "u64")))[0]


def test_memory_does_not_grow_with_the_keys():
    """These keys would take 600 MB."""
    grown = subprocess.run([sys.executable, "-c", """if True:
        import dtab, resource
        f, names = dtab.Function(seed=1), ["x" * 100_000] * 6000
        before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        f.hash(dtab.fields((names, "text"), (range(6000), "u16")))
        print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before)
        """], env=os.environ, capture_output=True, check=True).stdout
    assert int(grown) < 16 * 1024
