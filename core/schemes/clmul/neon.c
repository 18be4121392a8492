// SPDX-License-Identifier: GPL-2.0 OR MIT
/* clmul by arm64's PMULL. The instructions are in assembly, as in x86.h. */
#include "clmul.h"

#if DTAB_HAVE_NEON

#define LANES	1
#define TARGET
#define vec	u64 __attribute__((__vector_size__(16)))

#define DEFINE_OPERATION(function, text)				\
STEP vec function(vec a, vec b)						\
{									\
	asm(".arch_extension crypto\n" text : "=w"(a) : "w"(a), "w"(b));	\
	return a;							\
}

DEFINE_OPERATION(clmul_low, "pmull %0.1q, %1.1d, %2.1d")
DEFINE_OPERATION(clmul_high, "pmull2 %0.1q, %1.2d, %2.2d")
DEFINE_OPERATION(lows, "zip1 %0.2d, %1.2d, %2.2d")
DEFINE_OPERATION(highs, "zip2 %0.2d, %1.2d, %2.2d")
DEFINE_OPERATION(look_up, "tbl %0.16b, {%1.16b}, %2.16b")

#include "vector.h"

/* The time is an estimate from the count of instructions, and was not measured. */
const struct dtab_clmul_path dtab_clmul_neon = {
	.needs = DTAB_CLMUL128, .lanes = LANES, .ten_terms = 40, .many = many,
	.calls = SINGLE_CALLS,
};

#endif /* DTAB_HAVE_NEON */
