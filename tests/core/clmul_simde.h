/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * A whole test of one wide path of clmul, on a processor that need not have it.
 * SIMDe stands in for the instructions of x86.h, and the rest is the shipped code.
 * The test defines LANES, and MM() for the names of that width.
 */
#ifndef _DTAB_CLMUL_SIMDE_H
#define _DTAB_CLMUL_SIMDE_H

#define SIMDE_NO_NATIVE
#include <simde/x86/avx512/shuffle.h>
#include <simde/x86/avx512/unpackhi.h>
#include <simde/x86/avx512/unpacklo.h>
#include <simde/x86/clmul.h>

#include "clmul_paths.h"

#define vec	u64 __attribute__((__vector_size__(16 * LANES)))
#define TARGET

#define DEFINE_OPERATION(function, name, ...)				\
static noinline vec function(vec a, vec b)				\
{									\
	return (vec)MM(name)((REGISTER)a, (REGISTER)b, ##__VA_ARGS__);	\
}

DEFINE_OPERATION(clmul_low, clmulepi64_epi128, 0x00)
DEFINE_OPERATION(clmul_high, clmulepi64_epi128, 0x11)
DEFINE_OPERATION(lows, unpacklo_epi64)
DEFINE_OPERATION(highs, unpackhi_epi64)
DEFINE_OPERATION(look_up, shuffle_epi8)

static noinline u64 deposit(u64 bits, u64 places)
{
	u64 result = 0;

	for (; places; places &= places - 1, bits >>= 1)
		result |= places & -places & -(bits & 1);
	return result;
}

#define deposit	deposit

#include "core/schemes/clmul/vector.h"

int main(void)
{
	static const struct dtab_clmul_path path = { .lanes = LANES, .many = many, .calls = calls };

	if (__BYTE_ORDER == __LITTLE_ENDIAN)
		test_path("with SIMDe", &path, 140);
	else
		tap_skip("clmul with SIMDe", "the vector paths are for little-endian machines");
	return tap_done();
}

#endif /* _DTAB_CLMUL_SIMDE_H */
