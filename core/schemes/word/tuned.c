// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The scalar paths of word. Tests hold each equal to its reference.
 *
 * A reduction costs twice what a term does, so terms are summed in blocks
 * against the powers of x, and Horner's rule goes from block to block. Pairing
 * terms, as poly.c does, would need additions of 65 bits and gain nothing.
 */
#include "word.h"

struct sum {
	u64 lo, hi, top;
};

static __always_inline void mac(struct sum *s, u64 a, u64 b)
{
#ifdef __x86_64__
	asm("mulq %4; addq %%rax, %0; adcq %%rdx, %1; adcq $0, %2"
	    : "+r"(s->lo), "+r"(s->hi), "+r"(s->top), "+a"(a) : DTAB_RM(b) : "rdx", "cc");
#else
	struct dtab_wide product = { s->lo };

	dtab_wide_mac(&product, a, b);
	s->lo = product.lo;
	s->hi += product.hi;
	s->top += s->hi < product.hi;
#endif
}

/* The @terms from @a on, plus @above * x^@terms if @has_above. @power[i] is x^i. */
static __always_inline u64 one_block(const u64 *a, const u64 *power, u32 terms, bool has_above,
				     u64 above)
{
	struct dtab_wide first = { a[0] };
	struct sum s;
	u32 i;

	if (terms == 1 && !has_above)
		return a[0];
	/* One product and a word cannot overflow. */
	dtab_wide_mac(&first, terms > 1 ? a[1] : above, power[1]);
	s = (struct sum){ first.lo, first.hi, 0 };
	DTAB_UNROLL()
	for (i = 2; i < terms; i++)
		mac(&s, a[i], power[i]);
	if (has_above && terms > 1)
		mac(&s, above, power[terms]);
	return dtab_word_reduce(s.lo, s.hi, s.top);
}

static __always_inline void powers(u64 *power, u64 key, u32 most)
{
	u32 i;

	power[1] = key;
	DTAB_UNROLL()
	for (i = 2; i <= most; i++)
		power[i] = dtab_word_mul(power[i / 2], power[i - i / 2]);
}

/* With @k known to the compiler. The highest block may have one term more. */
static __always_inline u64 unrolled(const struct dtab_word *w, u64 key, u32 k, u32 block)
{
	const u32 top = k < 2 ? 0 : (k - 2) / block * block;
	u64 power[DTAB_WORD_MAX_BLOCK + 1] DTAB_UNINITIALIZED, value;
	u32 at;

	powers(power, key, block);
	value = one_block(w->coef + top, power, k - top, false, 0);
	DTAB_UNROLL()
	for (at = block; at <= top; at += block)
		value = one_block(w->coef + top - at, power, block, true, value);
	return dtab_word_finish(w, key, value);
}

static __always_inline u64 looped(const struct dtab_word *w, u64 key, u32 block)
{
	u64 power[DTAB_WORD_MAX_BLOCK + 1] DTAB_UNINITIALIZED, value;
	const u64 *a = w->coef + w->top;

	powers(power, key, block);
	value = a[block];
	for (;; a -= block) {
		value = one_block(a, power, block, true, value);
		if (a == w->coef)
			return dtab_word_finish(w, key, value);
	}
}

/* Each small k with its block, and the blocks for all others. */
#define SMALL_KS(X)	X(2, 1) X(3, 2) X(4, 2) X(5, 2) X(6, 3) X(7, 3) X(8, 3) X(9, 4) X(10, 3)
#define MOST_SMALL_K	10
#define BLOCKS(X)	X(4) X(5) X(7) X(10) X(16)

#define DEFINE_SMALL(k, block)						\
static noinline u64 small_##k(const struct dtab *fn, u64 key)		\
{									\
	return unrolled(dtab_word_of(fn), key, k, block);		\
}

SMALL_KS(DEFINE_SMALL)

#define DEFINE_BLOCK(block)						\
static noinline u64 blocks_##block(const struct dtab *fn, u64 key)	\
{									\
	return looped(dtab_word_of(fn), key, block);			\
}

BLOCKS(DEFINE_BLOCK)

u64 dtab_word_one(const struct dtab *fn, u64 key)
{
	switch (fn->info.k) {
#define CALL_SMALL(k, block)	case (k): return small_##k(fn, key);
	SMALL_KS(CALL_SMALL)
	}
	switch (dtab_word_of(fn)->block) {
#define CALL_BLOCK(block)	case (block): return blocks_##block(fn, key);
	BLOCKS(CALL_BLOCK)
	}
	return dtab_word_finish(dtab_word_of(fn), key, dtab_word_of(fn)->coef[0]);
}

/* In multiplications: three for a power, one for a term, and two for a reduction. */
static void try_block(struct dtab *fn, u32 block, u32 *least)
{
	const u32 blocks = DIV_ROUND_UP(fn->info.k - 1, block);
	const u32 work = 3 * block + blocks * (block + 3);
	struct dtab_word *w = dtab_word_of(fn);

	if (work >= *least)
		return;
	*least = work;
	w->block = block;
	w->top = (blocks - 1) * block;
}

void dtab_word_tune(struct dtab *fn)
{
	u32 least = U32_MAX;

	if (fn->info.k > MOST_SMALL_K) {
#define TRY_BLOCK(block)	try_block(fn, block, &least);
		BLOCKS(TRY_BLOCK)
	}
	dtab_word_of(fn)->avx512 = DTAB_HAVE_AVX512 && dtab_cpu_has(DTAB_IFMA);
	if (DTAB_HAVE_AVX512 && dtab_word_of(fn)->avx512)
		dtab_word_avx512_prepare(fn);
	else if (DTAB_HAVE_AVX2)
		dtab_word_avx2_prepare(fn);
}

size_t dtab_word_many(const struct dtab *fn, const void *keys, void *hashes, size_t n,
		      bool may_sleep)
{
	if (DTAB_HAVE_AVX512 && dtab_word_of(fn)->avx512)
		return dtab_word_avx512_many(fn, keys, hashes, n);
	return DTAB_HAVE_AVX2 ? dtab_word_avx2_many(fn, keys, hashes, n, may_sleep) : 0;
}
