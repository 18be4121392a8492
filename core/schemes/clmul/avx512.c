// SPDX-License-Identifier: GPL-2.0 OR MIT
/* clmul by VPCLMULQDQ on 512 bits. */
#include "clmul.h"

#if DTAB_HAVE_AVX512

#define LANES	4

#include "x86.h"
#include "vector.h"

const struct dtab_clmul_path dtab_clmul_avx512 = {
	.needs = DTAB_CLMUL512, .lanes = LANES, .ten_terms = 22, .many = many,
	.calls = SINGLE_CALLS,
};

#endif /* DTAB_HAVE_AVX512 */
