// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The limit for clmul on x86: as many carry-less products as a batch takes for a
 * key, and no more. None is reduced, and none waits for another. Their low words
 * are XORed into a result, which proves that they were computed.
 */
#include <linux/bitops.h>

#include "core/schemes/clmul/clmul.h"
#include "bench.h"

/* Those of tree.h: half the terms, one more for each piece but the first, and the squares. */
static u32 products(u32 k)
{
	u32 count = min(fls64(k - 1) - 1, 5), t;

	for (; k; k -= t) {
		t = min_t(u32, BIT(fls64(k) - 1), DTAB_CLMUL_PIECE);
		if (dtab_clmul_is_tree(k, t))
			return count + k / 2;
		count += t / 2 + (k > t);
	}
	return count;
}

static const char *setup(struct contestant *c)
{
	if (!DTAB_HAVE_AVX2 || !dtab_clmul_path_of(c->vector_bits / 128))
		return BENCH_NO_MULTIPLIER;
	return bench_create(c);
}

static u64 expect(const struct contestant *c, const void *keys, size_t i)
{
	const u64 *factor = dtab_clmul_coefficients(c->fn), key = dtab_get(keys, i, 64);
	u64 factors = 0, sum = 0;

	for (u32 j = products(c->params.k); j--;)
		factors ^= factor[j];
	for (u32 bit = 0; bit < 64; bit++)
		sum ^= factors >> bit & 1 ? key << bit : 0;
	return sum;
}

#if DTAB_HAVE_AVX2
#include <immintrin.h>

#define DEFINE_RUN(bits, isa, all)							\
static __attribute__((__target__(isa))) void run##bits(const u64 *factor, u32 count,	\
							const u64 *keys, u64 *sums, size_t n) \
{											\
	for (size_t i = 0; i + (bits) / 64 <= n; i += (bits) / 64) {			\
		__m##bits##i x, even = {}, odd = {};					\
											\
		memcpy(&x, keys + i, sizeof(x));					\
		DTAB_UNROLL_BY_4()							\
		for (u32 j = 0; j < count; j++) {					\
			even ^= _mm##bits##_clmulepi64_epi128(x, all(factor[j]), 0x00);	\
			odd ^= _mm##bits##_clmulepi64_epi128(x, all(factor[j]), 0x11);	\
		}									\
		x = _mm##bits##_unpacklo_epi64(even, odd);				\
		memcpy(sums + i, &x, sizeof(x));					\
	}										\
}

DEFINE_RUN(256, "avx2,pclmul,vpclmulqdq", _mm256_set1_epi64x)
DEFINE_RUN(512, "avx512f,pclmul,vpclmulqdq", _mm512_set1_epi64)

static void batch(const struct contestant *c, const void *keys, void *hashes, size_t n)
{
	(c->vector_bits == 512 ? run512 : run256)(dtab_clmul_coefficients(c->fn),
						  products(c->params.k), keys, hashes, n);
}
#else
static void batch(const struct contestant *c, const void *keys, void *hashes, size_t n)
{
	abort();
}
#endif

const struct family bench_multiplier = {
	.setup = setup,
	.batch = batch,
	.expect = expect,
};
