// SPDX-License-Identifier: GPL-2.0 OR MIT
/* clmul by VPCLMULQDQ on 256 bits. */
#include "clmul.h"

#if DTAB_HAVE_AVX2

#define LANES	2

#include "x86.h"
#include "vector.h"

const struct dtab_clmul_path dtab_clmul_avx2 = {
	.needs = DTAB_CLMUL256, .lanes = LANES, .ten_terms = 35, .many = many,
	.calls = SINGLE_CALLS,
};

#endif /* DTAB_HAVE_AVX2 */
