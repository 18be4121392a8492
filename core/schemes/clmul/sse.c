// SPDX-License-Identifier: GPL-2.0 OR MIT
/* clmul by PCLMULQDQ, which x86 processors have had since 2010. */
#include "clmul.h"

#if DTAB_HAVE_AVX2

#define LANES	1

#include "x86.h"
#include "vector.h"

const struct dtab_clmul_path dtab_clmul_sse = {
	.needs = DTAB_CLMUL128, .lanes = LANES, .ten_terms = 75, .many = many,
	.calls = SINGLE_CALLS,
};

#endif /* DTAB_HAVE_AVX2 */
