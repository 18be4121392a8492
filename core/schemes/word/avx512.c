// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Batches of word by IFMA, a key to a lane. A number has a limb of 51 bits and
 * one of 13, so that the sum of two still fits the multiplier. That lets two
 * terms share a product:
 *
 *	(a + x^(j+1)) (b + x^j) = a x^j + b x^(j+1) + ab + x^(2j+1)
 *
 * ab is taken off the block's lowest coefficient beforehand, and the last
 * summand is the same in every block.
 */
#include "word.h"

#if DTAB_HAVE_AVX512

#include <immintrin.h>

#define LANES		8

#define AVX512		__attribute__((__target__("avx512f,avx512ifma")))
#define vec		u64 __attribute__((__vector_size__(LANES * sizeof(u64))))

static __always_inline AVX512 vec all(u64 value)
{
	return (vec)_mm512_set1_epi64(value);
}

/* @sum plus the low 52 bits of the product of the low 52 bits of @a and @b. */
static __always_inline AVX512 vec add_low(vec sum, vec a, vec b)
{
	return (vec)_mm512_madd52lo_epu64((__m512i)sum, (__m512i)a, (__m512i)b);
}

/* The same with the product's high 52 bits. */
static __always_inline AVX512 vec add_high(vec sum, vec a, vec b)
{
	return (vec)_mm512_madd52hi_epu64((__m512i)sum, (__m512i)a, (__m512i)b);
}

static __always_inline AVX512 vec load(const u64 *p)
{
	return (vec)_mm512_loadu_si512(p);
}

static __always_inline AVX512 void store(u64 *p, vec v)
{
	_mm512_storeu_si512(p, (__m512i)v);
}

/* The low halves of the lanes. */
static __always_inline AVX512 void store32(u32 *p, vec v)
{
	_mm256_storeu_si256((void *)p, _mm512_cvtepi64_epi32((__m512i)v));
}

#define LOW_BITS	51
#define HIGH_BITS	(64 - LOW_BITS)

/* The lowest term and three pairs. Below PAIRED_K the powers cost more than pairs gain. */
#define BLOCK		7
#define PAIRED_K	18
/* Horner's rule goes so many vectors abreast, and blocks half as many. */
#define WAYS		4
#define STEP		(WAYS * LANES)

#define for_each(i, n)	DTAB_UNROLL() for ((i) = 0; (i) < (n); (i)++)

/* Reduced, @low is below 2^51 and @high below 2^13 + 2^6. */
struct element {
	vec low, high;
};

/* Sums of products, by their weights. */
struct sums {
	vec at0, at51, at52, at102, at103;
};

static __always_inline AVX512 struct element plus(struct element e, const union dtab_word_term *a)
{
	return (struct element){ e.low + all(a->limb[0]), e.high + all(a->limb[1]) };
}

static __always_inline AVX512 struct sums sums_of(struct element e)
{
	return (struct sums){ e.low, e.high };
}

static __always_inline AVX512 struct sums mac(struct sums s, struct element a, struct element b)
{
	return (struct sums){
		add_low(s.at0, a.low, b.low),
		add_low(add_low(s.at51, a.low, b.high), a.high, b.low),
		add_high(s.at52, a.low, b.low),
		add_low(s.at102, a.high, b.high),
		add_high(add_high(s.at103, a.low, b.high), a.high, b.low),
	};
}

/* For up to eight products. */
static __always_inline AVX512 struct element reduce(struct sums s)
{
	const vec top = s.at102 + s.at103 + s.at103, weight = all((u64)DTAB_WORD_GAP << (102 - 64));
	const vec at52 = add_high(s.at52, top, weight), high = s.at51 + at52 + at52;
	const vec low = add_low(add_low(s.at0, top, weight), high >> HIGH_BITS, all(DTAB_WORD_GAP));

	return (struct element){ low & DTAB_MASK(LOW_BITS),
				 (high & DTAB_MASK(HIGH_BITS)) + (low >> LOW_BITS) };
}

static __always_inline AVX512 struct element split(const u64 *keys)
{
	return (struct element){ load(keys) & DTAB_MASK(LOW_BITS), load(keys) >> LOW_BITS };
}

/* Below 2^64. A value with bit 64 is small besides. */
static __always_inline AVX512 vec join(struct element e)
{
	return add_low(e.low | e.high << LOW_BITS, e.high >> HIGH_BITS, all(DTAB_WORD_GAP));
}

static __always_inline AVX512 void horner(const union dtab_word_term *term, u32 k, const u64 *keys,
					  vec *out)
{
	struct element x[WAYS], value[WAYS];
	const struct element zero = {};
	u32 w;

	for_each(w, WAYS) {
		x[w] = split(keys + w * LANES);
		value[w] = plus(zero, term + k - 1);
	}
	while (--k) {
		for_each(w, WAYS)
			value[w] = reduce(mac(sums_of(plus(zero, term + k - 1)), value[w], x[w]));
	}
	for_each(w, WAYS)
		out[w] = join(value[w]);
}

/* Twice the prime, less what the pairs of a block add. */
static __always_inline AVX512 struct element surplus(const struct element *power)
{
	struct sums s = {};
	struct element e;
	u32 i;

	for_each(i, BLOCK / 2)
		s = mac(s, power[2 * i + 1], power[2 * i + 2]);
	e = reduce(s);
	return (struct element){ BIT_ULL(LOW_BITS + 1) - 2 * DTAB_WORD_GAP - e.low,
				 BIT_ULL(HIGH_BITS + 1) - 2 - e.high };
}

static __always_inline AVX512 struct sums block(const union dtab_word_term *a,
						const struct element *power)
{
	struct sums s = sums_of(plus(power[0], a));
	u32 i;

	for_each(i, BLOCK / 2)
		s = mac(s, plus(power[2 * i + 2], a + 2 * i + 1),
			plus(power[2 * i + 1], a + 2 * i + 2));
	return s;
}

static __always_inline AVX512 void paired(const union dtab_word_term *term, u32 k, const u64 *keys,
					  vec *out)
{
	const union dtab_word_term *a = term + (k - 1) / BLOCK * BLOCK;
	struct element power[WAYS / 2][BLOCK + 1], value[WAYS / 2];
	u32 i, w;

	for_each(w, WAYS / 2)
		power[w][1] = split(keys + w * LANES);
	for_each(i, BLOCK - 1) {
		for_each(w, WAYS / 2)
			power[w][i + 2] = reduce(mac((struct sums){}, power[w][i / 2 + 1],
						     power[w][i - i / 2 + 1]));
	}
	for_each(w, WAYS / 2) {
		power[w][0] = surplus(power[w]);
		value[w] = reduce(block(a, power[w]));
	}
	while (a != term) {
		a -= BLOCK;
		for_each(w, WAYS / 2)
			value[w] = reduce(mac(block(a, power[w]), value[w], power[w][BLOCK]));
	}
	for_each(w, WAYS / 2)
		out[w] = join(value[w]);
}

static __always_inline AVX512 void finish(const struct dtab *fn, vec value, const u64 *keys,
					  void *hashes, size_t at)
{
	const __m512i prime = (__m512i)all(DTAB_WORD_PRIME), key = (__m512i)load(keys + at);
	const __mmask8 beyond = _mm512_cmpge_epu64_mask(key, prime);
	__m512i hash = _mm512_min_epu64((__m512i)value, (__m512i)(value - DTAB_WORD_PRIME));

	if (unlikely(beyond))
		hash = _mm512_mask_i64gather_epi64(hash, beyond, _mm512_sub_epi64(key, prime),
						   dtab_word_of(fn)->beyond, sizeof(u64));
	if (fn->info.hash_bits == 32)
		store32((u32 *)hashes + at, (vec)hash);
	else
		store((u64 *)hashes + at, (vec)hash);
}

AVX512 size_t dtab_word_avx512_many(const struct dtab *fn, const u64 *keys, void *hashes, size_t n)
{
	const union dtab_word_term *term = dtab_word_of(fn)->term;
	const u32 k = fn->info.k;
	vec value[WAYS];
	size_t done = 0;
	u32 w;

	for (; k < PAIRED_K && n - done >= STEP; done += STEP) {
		horner(term, k, keys + done, value);
		for_each(w, WAYS)
			finish(fn, value[w], keys, hashes, done + w * LANES);
	}
	for (; k >= PAIRED_K && n - done >= STEP / 2; done += STEP / 2) {
		paired(term, k, keys + done, value);
		for_each(w, WAYS / 2)
			finish(fn, value[w], keys, hashes, done + w * LANES);
	}
	return done;
}

/* Coefficient @n, and at the start of a block less the products of its pairs. */
static u64 adjusted(const u64 *coef, u32 n)
{
	u64 a = coef[n];
	u32 i;

	for (i = n + 1; n % BLOCK == 0 && i < n + BLOCK; i += 2) {
		u64 product = dtab_word_mul(coef[i], coef[i + 1]);

		product -= product < DTAB_WORD_PRIME ? 0 : DTAB_WORD_PRIME;
		a = a - product + (a < product ? DTAB_WORD_PRIME : 0);
	}
	return a;
}

void dtab_word_avx512_prepare(struct dtab *fn)
{
	const struct dtab_word *w = dtab_word_of(fn);
	u32 n;

	for (n = 0; n < DIV_ROUND_UP(fn->info.k, BLOCK) * BLOCK; n++) {
		const u64 a = fn->info.k < PAIRED_K ? w->coef[n] : adjusted(w->coef, n);

		w->term[n].limb[0] = a & DTAB_MASK(LOW_BITS);
		w->term[n].limb[1] = a >> LOW_BITS;
	}
}

#endif /* DTAB_HAVE_AVX512 */
