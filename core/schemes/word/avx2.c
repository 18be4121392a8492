// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Batches of word, a key to a lane. AVX2 multiplies only 32 bits by 32, so a
 * power of the key has three limbs of 22 bits. A coefficient is kept times the
 * weight of each limb, reduced and in halves: a term is six products, which go
 * into two sums with no carry.
 */
#include "word.h"

#if DTAB_HAVE_AVX2

#include "../avx2.h"

#define LIMBS		3
#define LIMB_BITS	22
/* 2^66 modulo the prime. */
#define WRAP		(4 * DTAB_WORD_GAP)

#define BLOCK		10
/* Two vectors share each coefficient that is loaded. */
#define WAYS		2
#define STEP		(WAYS * LANES)

/* Below these the powers of x, or saving the FPU state, cost more than vectors gain. */
#define MIN_K		18
#define MIN_KEYS	16
/* What a key costs besides its terms, counted in terms. */
#define KEY_WORK	32

/* Each limb is below 2^23. */
struct element {
	vec limb[LIMBS];
} __aligned(sizeof(vec));

/* The sums of a product, at the weights of the limbs. */
static __always_inline AVX2 struct element product(struct element a, struct element b)
{
	const vec zero = { 0 }, *x = a.limb, *y = b.limb;
	const vec y1 = mul_unsigned(y[1], zero + WRAP), y2 = mul_unsigned(y[2], zero + WRAP);

	return (struct element){ {
		mul_unsigned(x[0], y[0]) + mul_unsigned(x[1], y2) + mul_unsigned(x[2], y1),
		mul_unsigned(x[0], y[1]) + mul_unsigned(x[1], y[0]) + mul_unsigned(x[2], y2),
		mul_unsigned(x[0], y[2]) + mul_unsigned(x[1], y[1]) + mul_unsigned(x[2], y[0]),
	} };
}

/* From sums to limbs. The first two may have 63 bits, and the last 53. */
static __always_inline AVX2 struct element carry(struct element e)
{
	const vec zero = { 0 };
	vec *s = e.limb;

	s[2] += s[1] >> LIMB_BITS;
	s[0] += mul_unsigned(s[2] >> LIMB_BITS, zero + WRAP);
	s[1] = (s[1] & DTAB_MASK(LIMB_BITS)) + (s[0] >> LIMB_BITS);
	s[2] = (s[2] & DTAB_MASK(LIMB_BITS)) + (s[1] >> LIMB_BITS);
	s[0] &= DTAB_MASK(LIMB_BITS);
	s[1] &= DTAB_MASK(LIMB_BITS);
	return e;
}

/* @power[i] is x^(i + 1), with a way in each half of a lane to keep the stack small. */
struct lanes {
	struct element power[BLOCK], value[WAYS];
};

static __always_inline AVX2 struct element way_of(const struct element *both, u32 way)
{
	const vec *limb = both->limb;

	/* A multiplier ignores the high half. */
	return way ? (struct element){ { limb[0] >> 32, limb[1] >> 32, limb[2] >> 32 } } : *both;
}

static __always_inline AVX2 struct element pack(struct element a, struct element b)
{
	return (struct element){ { a.limb[0] | b.limb[0] << 32, a.limb[1] | b.limb[1] << 32,
				   a.limb[2] | b.limb[2] << 32 } };
}

static __always_inline AVX2 struct element split(vec x)
{
	return (struct element){ { x & DTAB_MASK(LIMB_BITS), x >> LIMB_BITS & DTAB_MASK(LIMB_BITS),
				   x >> 2 * LIMB_BITS } };
}

/* These are not inline, so that no vector instruction can move outside a stretch. */
static noinline AVX2 void start(struct lanes *l, const u64 *keys)
{
	const vec zero = { 0 };
	u32 i;

	l->value[0] = split(zero);
	l->value[1] = split(zero);
	l->power[0] = pack(split(load(keys)), split(load(keys + LANES)));
	for (i = 1; i < BLOCK; i++) {
		const struct element *a = &l->power[i / 2], *b = &l->power[(i - 1) / 2];

		l->power[i] = pack(carry(product(way_of(a, 0), way_of(b, 0))),
				   carry(product(way_of(a, 1), way_of(b, 1))));
	}
}

/* Horner's rule, from the block below @term down to the one at @end. */
static noinline AVX2 void descend(struct lanes *l, const union dtab_word_term *term,
				  const union dtab_word_term *end)
{
	const vec zero = { 0 };
	u32 t, i, w;

	while (term != end) {
		vec low[WAYS] DTAB_UNINITIALIZED, high[WAYS] DTAB_UNINITIALIZED;

		/* Read the powers where they are. Hoisted copies would double the stack frame. */
		barrier();
		term -= BLOCK;
		DTAB_UNROLL()
		for (w = 0; w < WAYS; w++) {
			low[w] = zero + term->start[0];
			high[w] = zero + term->start[1];
		}
		DTAB_UNROLL()
		for (t = 0; t < (BLOCK - 1) * LIMBS; t++) {
			const u32 *halves = term[t / LIMBS + 1].half[t % LIMBS];
			vec a = broadcast(&halves[0]), b = broadcast(&halves[1]);
			vec limb = in_register(l->power[t / LIMBS].limb[t % LIMBS]);

			DTAB_UNROLL()
			for (w = 0; w < WAYS; w++, limb >>= 32) {
				low[w] = add_now(low[w], mul_unsigned(a, limb));
				high[w] = add_now(high[w], mul_unsigned(b, limb));
			}
		}
		DTAB_UNROLL()
		for (w = 0; w < WAYS; w++) {
			struct element e = product(l->value[w], way_of(&l->power[BLOCK - 1], w));

			i = 2 * LIMB_BITS - 32;
			e.limb[0] += low[w];
			e.limb[1] += (high[w] & DTAB_MASK(i)) << (32 - LIMB_BITS);
			e.limb[2] += high[w] >> i;
			l->value[w] = carry(e);
		}
	}
}

static void finish(const struct dtab *fn, const struct lanes *l, const u64 *keys, void *hashes,
		   size_t first)
{
	u32 i;

	for (i = 0; i < STEP; i++) {
		const u64 *limb = (const u64 *)&l->value[i / LANES] + i % LANES;
		u64 low = limb[0] | limb[LANES] << LIMB_BITS | limb[2 * LANES] << 2 * LIMB_BITS;
		u64 value = dtab_word_reduce(low, limb[2 * LANES] >> (64 - 2 * LIMB_BITS), 0);

		dtab_put(hashes, first + i, fn->info.hash_bits,
			 dtab_word_finish(dtab_word_of(fn), keys[first + i], value));
	}
}

static noinline size_t batch(const struct dtab *fn, const u64 *keys, void *hashes, size_t n,
			     struct dtab_stretch *stretch)
{
	const union dtab_word_term *term = dtab_word_of(fn)->term;
	struct lanes l DTAB_UNINITIALIZED;
	u32 top, terms;
	size_t done;

	for (done = 0; n - done >= STEP; done += STEP) {
		dtab_stretch_add(stretch, KEY_WORK * STEP);
		start(&l, keys + done);
		for (top = DIV_ROUND_UP(fn->info.k, BLOCK) * BLOCK; top; top -= terms) {
			terms = min(top, DTAB_STRETCH_WORK / STEP / BLOCK * BLOCK);
			dtab_stretch_add(stretch, terms * STEP);
			descend(&l, term + top, term + top - terms);
		}
		finish(fn, &l, keys, hashes, done);
	}
	return done;
}

size_t dtab_word_avx2_many(const struct dtab *fn, const u64 *keys, void *hashes, size_t n,
			   bool may_sleep)
{
	struct dtab_stretch stretch = { .may_sleep = may_sleep };

	if (n < MIN_KEYS || fn->info.k < MIN_K || !avx2_begin(&stretch))
		return 0;
	n = batch(fn, keys, hashes, n, &stretch);
	dtab_vector_end(&stretch);
	return n;
}

void dtab_word_avx2_prepare(struct dtab *fn)
{
	const struct dtab_word *w = dtab_word_of(fn);
	u32 n, i;

	for (n = 0; n < DIV_ROUND_UP(fn->info.k, BLOCK) * BLOCK; n++) {
		u64 a = w->coef[n];

		if (n % 4096 == 4095)
			dtab_yield();
		if (n % BLOCK == 0) {
			w->term[n].start[0] = (u32)a;
			w->term[n].start[1] = a >> 32;
			continue;
		}
		for (i = 0; i < LIMBS; i++, a = dtab_word_mul(a, BIT(LIMB_BITS))) {
			w->term[n].half[i][0] = a;
			w->term[n].half[i][1] = a >> 32;
		}
	}
}

#endif /* DTAB_HAVE_AVX2 */
