# SPDX-License-Identifier: GPL-2.0 OR MIT
# packages: clang g++ gcc-i686-linux-gnu libc6-dev-i386-cross
"""What compilers make of <dtab/salt.h>."""

import re
import subprocess

import pytest

from command import ROOT

C = ["gcc -xc -std=c99", "clang -xc -std=c17"]
CPLUSPLUS = ["g++ -xc++ -std=c++11", "clang++ -xc++ -std=c++20"]


def assembly(compiler, source):
    return subprocess.run([*compiler.split(), "-Wall", "-Wextra", "-pedantic", "-Werror",
                           "-fno-pic", f"-I{ROOT}/include", "-S", "-o", "-", "-"], text=True,
                          input=f"#include <dtab/salt.h>\n{source}\n", capture_output=True)


def branches(compiler, lengths):
    done = assembly(compiler, "\n".join(
        f"unsigned f{k}_{i}(const void *p, size_t n, const struct dtab_salt *s)"
        f"{{ (void)n; return dtab_salted_k{k}(p, {length}, s); }}"
        for k in (2, 5) for i, length in enumerate(lengths)))
    assert done.returncode == 0, done.stderr
    return re.findall(r"(?m)^\t(?:j|call)\w*\t.*", done.stdout)


@pytest.mark.parametrize("compiler", ["gcc -xc -O2", "gcc -xc -Os", "clang -xc -O2",
                                      "i686-linux-gnu-gcc -xc -O2"])
def test_a_constant_length_gives_straight_line_code(compiler):
    assert branches(compiler, range(65)) == []
    assert branches(compiler, ["n"])


def with_words(compiler, words):
    return assembly(compiler, f"""
        struct in {{ __be32 be; unsigned bits : 3; signed char c; __u64 wide; float f; }};
        unsigned f(const struct in *in, const struct dtab_salt *s)
        {{ (void)in; return dtab_salted_k5(DTAB_WORDS({words}), s); }}""")


@pytest.mark.parametrize("compiler", C + CPLUSPLUS)
def test_words_are_integers_of_up_to_32_bits(compiler):
    assert with_words(compiler, "in->be, in->bits, in->c, -1").stderr == ""
    for words in ("in->wide", "1, 2, in->wide", "0x100000000", "in", "in->f", "", "1, " * 16 + "1"):
        assert with_words(compiler, words).returncode, words


@pytest.mark.parametrize("compiler", C)
def test_a_wide_word_is_named_as_the_cause(compiler):
    assert re.search("error: .*argument_has_over_32_bits", with_words(compiler, "in->wide").stderr)
