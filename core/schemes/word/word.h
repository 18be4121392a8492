/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The scheme word; word.c explains it. */
#ifndef _DTAB_WORD_H
#define _DTAB_WORD_H

#include "../../family.h"

/* The prime is 2^64 - DTAB_WORD_GAP. */
#define DTAB_WORD_GAP		59
#define DTAB_WORD_PRIME		(-(u64)DTAB_WORD_GAP)

/* The longest block of any path. So many zeros follow the coefficients. */
#define DTAB_WORD_MAX_BLOCK	16

/**
 * union dtab_word_term - a coefficient as avx2.c wants it
 * @half: both halves of it times 1, 2^22 and 2^44
 * @start: instead, for the lowest of a block: its own halves
 * @limb: instead, as avx512.c wants it
 */
union dtab_word_term {
	u32 half[3][2];
	u64 start[2], limb[2];
};

/**
 * struct dtab_word - a polynomial modulo 2^64 - 59
 * @coef: its coefficients, lowest first
 * @beyond: the values of the keys from the prime on
 * @term: the coefficients again, for the vector path
 * @mask: the bits of a hash
 * @top: where the highest block of the scalar path starts
 * @block: how many terms that path sums before it reduces, or 0 for all
 * @avx512: whether @term is for avx512.c
 */
struct dtab_word {
	u64 *coef, *beyond;
	union dtab_word_term *term;
	u64 mask;
	u32 top;
	u16 block;
	bool avx512;
};

#define dtab_word_of(fn)	dtab_own(fn, struct dtab_word)

extern const struct dtab_family dtab_word_family;

/* tuned.c. The first derives all that the tuned paths need from the coefficients. */
void dtab_word_tune(struct dtab *fn);
u64 dtab_word_one(const struct dtab *fn, u64 key);
size_t dtab_word_many(const struct dtab *fn, const void *keys, void *hashes, size_t n,
		      bool may_sleep);

/* avx2.c, with DTAB_HAVE_AVX2 */
void dtab_word_avx2_prepare(struct dtab *fn);
size_t dtab_word_avx2_many(const struct dtab *fn, const u64 *keys, void *hashes, size_t n,
			   bool may_sleep);

/* avx512.c, with DTAB_HAVE_AVX512 */
void dtab_word_avx512_prepare(struct dtab *fn);
size_t dtab_word_avx512_many(const struct dtab *fn, const u64 *keys, void *hashes, size_t n);

/* @lo + @hi * 2^64 + @top * 2^128 modulo the prime, below 2^64, for a @top below 2^50. */
static __always_inline u64 dtab_word_reduce(u64 lo, u64 hi, u64 top)
{
	struct dtab_wide sum = { lo, top * DTAB_WORD_GAP };

	dtab_wide_mac(&sum, hi, DTAB_WORD_GAP);
	if (unlikely(__builtin_add_overflow(sum.lo, sum.hi * DTAB_WORD_GAP, &lo))) {
		/* Keeps this a branch, which is as good as never taken. */
		barrier();
		lo += DTAB_WORD_GAP;
	}
	return lo;
}

static __always_inline u64 dtab_word_mul(u64 a, u64 b)
{
	struct dtab_wide product = dtab_wide_mul(a, b);

	return dtab_word_reduce(product.lo, product.hi, 0);
}

/* The hash of @key, if the polynomial is @value there. */
static __always_inline u64 dtab_word_finish(const struct dtab_word *w, u64 key, u64 value)
{
	if (unlikely(value >= DTAB_WORD_PRIME)) {
		barrier();
		value -= DTAB_WORD_PRIME;
	}
	if (unlikely(key >= DTAB_WORD_PRIME))
		value = w->beyond[key - DTAB_WORD_PRIME];
	return value & w->mask;
}

#endif /* _DTAB_WORD_H */
