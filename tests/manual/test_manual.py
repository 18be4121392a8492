# SPDX-License-Identifier: GPL-2.0 OR MIT
"""The README's examples and the recipes do their jobs as printed, and the links lead somewhere.

The functions are drawn at random, as a reader's are. Each check fails by chance less than once in
a billion runs.
"""

import random
import re
import subprocess

import pytest

from command import BUILD, ROOT, output
from pages import blocks, follow

USERS = 200_000


def recipe(heading, directory):
    return follow("".join(blocks("docs/recipes.md", heading, "console")), directory)


def rows(path):
    return [line.split(",") for line in path.read_text().splitlines()[1:]]


@pytest.fixture(scope="module")
def shop(tmp_path_factory):
    directory, draw = tmp_path_factory.mktemp("shop"), random.Random(1)
    (directory / "users.csv").write_text(
        "user_id,email\n" + "".join(f"{i},user{i}@example.org\n" for i in range(USERS)))
    orders = "".join(f"{i},{draw.randrange(USERS) if i >= USERS else i}\n"
                     for i in range(USERS + 50_000))
    (directory / "orders.csv").write_text(f"order_id,user_id\n{orders}")
    (directory / "orders-by-buyer.csv").write_text(f"order_id,buyer\n{orders}")
    return directory


def test_the_readmes_program(tmp_path):
    [source] = blocks("README.md", "In a program", "c")
    subprocess.run(["gcc", "-Wall", "-Werror", f"-I{ROOT}/include", "-xc", "-", f"-L{BUILD}",
                    "-ldtab", f"-Wl,-rpath,{BUILD}", "-o", tmp_path / "a"],
                   input=source, text=True, check=True)
    shard = int(output("hash", "--scheme=word", "--seed=42", "--keys=lines", "--buckets=16",
                       keys="alice\n"))
    assert output(program=tmp_path / "a") == b"alice is in shard %d of 16\n" % shard


def test_the_readmes_shell(shop):
    count = follow("".join(blocks("README.md", "In the shell", "console")), shop).splitlines()[-1]
    assert int(count.split()[0]) == pytest.approx(USERS, rel=0.15)
    assert 1500 < len({user for _, user in rows(shop / "sample.csv")}) < 2500


def test_samples_that_join(shop):
    recipe("Samples that join", shop)
    users = {user for user, _ in rows(shop / "some-users.csv")}
    assert 8000 < len(users) < 12000
    assert rows(shop / "some-orders.csv") == \
        [row for row in rows(shop / "orders.csv") if row[1] in users]


def test_a_train_and_test_split(shop):
    recipe("A train and test split", shop)
    parts = [rows(shop / f"{name}.csv") for name in ("train", "validation", "test")]
    assert sorted(sum(parts, [])) == sorted(rows(shop / "orders.csv"))
    users = [len({user for _, user in part}) for part in parts]
    assert sum(users) == USERS and users == pytest.approx([160_000, 20_000, 20_000], rel=0.1)


def test_shards(shop):
    found = int(recipe("Shards", shop).split()[-1])
    shards = [rows(path) for path in sorted((shop / "shards").iterdir())]
    assert list(map(len, shards)) == pytest.approx([USERS / 16] * 16, rel=0.1)
    assert ["77", "user77@example.org"] in shards[found]


def test_distinct_counts_over_a_fleet(tmp_path):
    for host, clients in ("web1", range(60_000)), ("web2", range(40_000, 100_000)):
        (tmp_path / host).mkdir()
        (tmp_path / host / "access.log").write_text("".join(
            f"10.{i >> 16}.{i >> 8 & 255}.{i & 255} - - [24/Dec/2026:10:00:00 +0000] "
            '"GET / HTTP/1.1" 200 512\n' for i in clients))
    lines = recipe("Distinct counts over a fleet", tmp_path).splitlines()
    assert [int(line.split()[0]) for line in lines[2:]] == \
        pytest.approx([60_000, 60_000, 100_000], rel=0.06)


def anchors(page):
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
            for heading in re.findall(r"(?m)^#+ (.*)", page.read_text())}


@pytest.mark.parametrize("page", [ROOT / "README.md", ROOT / "examples/bpf/README.md",
                                  *sorted(ROOT.glob("docs/*.md"))],
                         ids=lambda page: str(page.relative_to(ROOT)))
def test_links(page):
    prose = re.sub(r"(?s)```.*?```", "", page.read_text())
    for name, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", prose):
        target = page.parent / name if name else page
        assert target.exists() and (not anchor or anchor in anchors(target)), (name, anchor)
