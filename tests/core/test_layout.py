# SPDX-License-Identifier: GPL-2.0 OR MIT
# kernels: uml
# packages: binutils
"""Files depend on each other one way only."""

import graphlib
import re

import pytest

from command import BUILD, ROOT
from harness import build, kernels
from harness.host import run, source_files

# From the top down. A file may use its own layer and those below.
LAYERS = ("dtab_mod|kernel/(?!cgroup|cpu|guard|memory|platform|stats)|tools/(cmd|bench)/|"
          "tools/lib/(ready|file|picked|recommend)",
          "tools/lib/interval", "core/sketch/", "core/api",
          "core/(function|plan|registry)", "core/schemes/",
          "dtab_core", "core/(bound|bytes|tables)", "kernel/|tools/lib/")


def uses(top):
    """For each object of a source of ours under top, those whose symbols it needs."""
    defined, needed = {}, {}
    for name in source_files():
        if name.suffix == ".c" and layer(str(name)) is not None \
                and (path := top / name.with_suffix(".o")).exists():
            symbols = re.findall(r" (\w) (\S+)$", run(["nm", "-g", path]), re.M)
            defined.update({symbol: str(name) for kind, symbol in symbols if kind != "U"})
            needed[str(name)] = {symbol for kind, symbol in symbols if kind == "U"}
    return {name: {defined[symbol] for symbol in symbols if symbol in defined}
            for name, symbols in needed.items()}


def layer(name):
    return next((i for i, pattern in enumerate(LAYERS) if re.match(pattern, name)), None)


def module():
    uml = kernels.get("uml")
    build.modules(uml, (), False)
    return uml.entry / "dtab"


@pytest.mark.parametrize("objects", [lambda: BUILD / "obj", module], ids=["command", "module"])
def test_no_circle_and_no_call_upwards(objects):
    graph = uses(objects())
    assert "core/plan.c" in graph["core/api.c"]
    graphlib.TopologicalSorter(graph).prepare()
    assert [(user, used) for user in graph for used in graph[user]
            if layer(used) < layer(user)] == []


def test_the_core_does_not_ask_where_it_runs():
    asking = [path.name for path in [*ROOT.glob("dtab_core.[ch]"), *ROOT.glob("core/**/*.[ch]")]
              if "__KERNEL__" in path.read_text()]
    assert asking == ["platform.h"]


# The key reader, from its last stage to its first. The guess serves the stage of columns.
STAGES = ("reader|binary|advice/|pipeline", "key/", "columns/|guess", "rows/", "bytes/", "")


def test_a_stage_of_the_key_reader_uses_only_those_before_it():
    def stage(name):
        return next(i for i, pattern in enumerate(STAGES)
                    if re.match(f"tools/cmd/keys/({pattern})", name))

    graph = {user: {name for name in used if name.startswith("tools/cmd/keys/")}
             for user, used in uses(BUILD / "obj").items() if user.startswith("tools/cmd/keys/")}
    assert "tools/cmd/keys/bytes/bytes.c" in graph["tools/cmd/keys/rows/rows.c"]
    assert [(user, used) for user in graph for used in graph[user]
            if stage(used) < stage(user)] == []
