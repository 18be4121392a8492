# SPDX-License-Identifier: GPL-2.0 OR MIT
# packages: ccache python3-dev python3-setuptools python3-numpy
"""The package warns where the command does, and good use is quiet."""

import numpy as np
import pytest
from command import PLAIN, run, text

import dtab

pytestmark = pytest.mark.filterwarnings("error")

F, OTHER = dtab.Function(seed=42), dtab.Function(seed=43)
ALL = np.arange(1_000_000)
KEPT = F.sampled(ALL, "1%")
SHARD = F.bucket(ALL, 8)


def counted(keys, function=F, size=4096):
    sketch = dtab.Distinct(function, size)
    sketch.add(keys)
    return sketch


@pytest.mark.parametrize("use", [
    dtab.Distinct.estimate, dtab.Distinct.interval, dtab.Distinct.to_bytes,
    lambda sketch: sketch.save("/dev/null"), lambda sketch: dtab.Distinct(F).merge(sketch)])
@pytest.mark.parametrize("keys, what", [(ALL[KEPT], "a sample"), (ALL[~KEPT], "what is left")])
def test_a_sample_that_its_own_function_counts(use, keys, what):
    with pytest.warns(RuntimeWarning, match=f"seem to be {what}.* same function") as caught:
        use(counted(keys))
    assert [warning.filename for warning in caught] == [__file__]
    low, high = counted(keys, OTHER).interval()[1:3]
    assert low < len(keys) < high


def test_single_keys_and_a_loaded_sketch_are_judged_too():
    sketch = dtab.Distinct.from_bytes(counted(ALL).to_bytes(), F)
    sketch.add([1, 2, 3])
    assert sketch.estimate() > 900_000
    sketch = dtab.Distinct.from_bytes(sketch.to_bytes(), F)
    for key in ALL[KEPT][:500].tolist():
        sketch.add(key)
    with pytest.warns(RuntimeWarning, match="a sample"):
        sketch.estimate()
    sketch.clear()
    assert sketch.estimate() == 0


@pytest.mark.parametrize("form", [np.array, np.ndarray.tolist])
@pytest.mark.parametrize("call, options, keys", [
    (lambda f, keys: f.sampled(keys, "10%"), "sample --rate 10%", ALL[KEPT]),
    (lambda f, keys: f.bucket(keys, 4), "hash --buckets 4", ALL[SHARD == 3]),
    (lambda f, keys: f.split(keys, [80, 20]), "hash --weights 80,20", ALL[SHARD == 0])])
def test_a_second_step_gets_the_words_of_the_command(form, call, options, keys):
    with pytest.warns(RuntimeWarning) as caught:
        call(F, form(keys))
    done = run(*options.split(), "--scheme=word", "--seed=42", keys=text(keys), program=PLAIN)
    assert len(caught) == 1 and caught[0].filename == __file__
    assert str(caught[0].message).partition(";")[0] in done.stderr.decode()
    call(OTHER, form(keys))


def test_good_use_is_quiet():
    assert len(F.bucket(ALL[np.argsort(SHARD)].tolist(), 16)) == len(ALL)
    F.bucket(ALL[KEPT], 10)
    F.sampled(ALL[SHARD == 1], "1%")
    counted(ALL[SHARD == 1]).estimate()
    for start in range(0, 20_000, 5):
        F.sampled(range(start, start + 2 + start % 7), "1%")
        counted(range(start, start + 2 + start % 7), size=4).estimate()


@pytest.mark.parametrize("order", [1, -1])
def test_a_smaller_sketch_widens_a_merge(order):
    into, other = [counted(ALL[:100_000], size=131072), dtab.Distinct(F)][::order]
    with pytest.warns(RuntimeWarning, match="size 4096.*wider.*131072"):
        into.merge(other)
    assert into.to_bytes() == counted(ALL[:100_000]).to_bytes()


def test_a_merge_is_quiet_until_it_stops_being_exact():
    sketch = counted(range(3000), size=8192)
    sketch.merge(dtab.Distinct(F))
    with pytest.warns(RuntimeWarning, match="wider"):
        sketch.merge(counted(range(3000, 6000)))
    sketch.merge(counted(range(9000)))
