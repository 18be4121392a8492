// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Batches of the polynomial, four keys to a vector. AVX2 multiplies only 32 bits by 32. */
#include "poly.h"

#if DTAB_HAVE_AVX2

#include "../avx2.h"

/* Keys are taken this many at a time, to hide the latency of a step. */
#define WAYS		8
#define STEP		(WAYS * LANES)

/* Below this, idle lanes or saving the FPU state cost more than vectors gain. */
#define MIN_KEYS	16

/* What a key costs besides its terms, counted in terms. */
#define KEY_WORK	32

/*
 * Modulo 2^61 - 1 a key fits one multiplier, and Horner's rule is best. It
 * runs at the point x / 2^32, with coefficient i multiplied by 2^(32 i) to make
 * up for that. As 1 / 2^32 = 2^29, a step adds less than 2^62 + 2^32 to the
 * value, and only every third has to reduce it.
 */
#define LAZY_STEPS	3

static void prepare61(struct dtab_poly *p)
{
	u32 i, turn;

	for (i = 0; i < p->k; i++) {
		turn = 32 * i % 61;
		p->term[i].scaled = (p->coef[i].lo << turn & DTAB_MASK(61)) |
				    p->coef[i].lo >> (61 - turn);
	}
}

static __always_inline AVX2 vec step61(vec h, vec x, u64 coef)
{
	const vec zero = { 0 };
	vec low = mul_unsigned(h, x);

	return mul_unsigned(h >> 32, x) + coef + (low >> 32) + mul_unsigned(low, zero + BIT(29));
}

/* Takes the values @h of STEP keys from term @i down to term @end. */
static __always_inline AVX2 void descend61(const struct dtab_poly *p, const u32 *keys, vec *h,
					   u32 i, u32 end)
{
	u64 lane[STEP] __aligned(sizeof(vec)) DTAB_UNINITIALIZED;
	u32 n, w;

	DTAB_UNROLL()
	for (w = 0; w < WAYS; w++)
		store(lane + w * LANES, load32(keys + w * LANES));
	do {
		for (n = min_t(u32, i - end, LAZY_STEPS); n; n--) {
			u64 coef = p->term[--i].scaled;

			DTAB_UNROLL()
			for (w = 0; w < WAYS; w++)
				h[w] = step61(h[w], load(lane + w * LANES), coef);
		}
		DTAB_UNROLL()
		for (w = 0; w < WAYS; w++)
			h[w] = fold61(h[w]);
	} while (i != end);
}

/*
 * Terms @top to @end for each of @steps runs of STEP keys. If that is not all of
 * them, there is one run, which @value carries from call to call. Not inline, so
 * that no vector instruction can move outside dtab_vector_begin() and _end().
 */
static noinline AVX2 void evaluate61(const struct dtab_poly *p, const u32 *keys, u32 *hashes,
				     size_t steps, u64 *value, u32 top, u32 end)
{
	vec h[WAYS] DTAB_UNINITIALIZED;
	const vec zero = { 0 };
	u32 w;

	for (; steps; steps--, keys += STEP, hashes += STEP) {
		DTAB_UNROLL()
		for (w = 0; w < WAYS; w++)
			h[w] = top == p->k - 1 ? zero + p->term[top].scaled :
						 load(value + w * LANES);
		descend61(p, keys, h, top, end);
		DTAB_UNROLL()
		for (w = 0; w < WAYS; w++) {
			if (end)
				store(value + w * LANES, h[w]);
			else
				store32(hashes + w * LANES, h[w] + ((h[w] + 1) >> 61));
		}
	}
}

/*
 * Modulo 2^89 - 1, go by blocks as poly.c does. An element has limbs of
 * 30, 30 and 29 bits, and a product that leaves the top comes back doubled.
 * Limbs are centred on zero, so a term adds at most 2^58 + 4 * 2^57 to a sum,
 * and a block at most 15/16 of 2^63. Karatsuba's trick needs six products for
 * nine: a plane for each limb, and for each sum of two.
 */
#define LIMBS		3
#define LIMB_BITS	30
#define BLOCK		DTAB_POLY_TERM_STEP

struct element {
	vec limb[LIMBS];
} __aligned(LANES * sizeof(u64));

static __always_inline u32 width(u32 i)
{
	return LIMB_BITS - (i == LIMBS - 1);
}

static __always_inline u64 centre(u32 i)
{
	return BIT_ULL(width(i) - 1);
}

/*
 * AVX2 cannot shift a signed 64-bit number. This makes a sum positive, by a
 * limb of a multiple of the prime, and adds the centre that carry() takes off.
 */
static __always_inline u64 bias(u32 i)
{
	return BIT_ULL(63) - BIT_ULL(63 - LIMB_BITS + !i) + centre(i);
}

static void split(struct dtab_fe a, s32 *limb)
{
	s64 rest = a.lo;
	u32 i;

	for (i = 0; i < LIMBS; i++) {
		limb[i] = ((rest + centre(i)) & DTAB_MASK(width(i))) - centre(i);
		rest = (rest - limb[i]) >> width(i);
		if (!i)
			rest += a.hi << (45 - LIMB_BITS);
	}
	limb[0] += rest;
}

static void prepare89(struct dtab_poly *p)
{
	s32 limb[LIMBS];
	u32 n, i;

	for (n = 0; n < DIV_ROUND_UP(p->k, BLOCK) * BLOCK; n++) {
		split(n < p->k ? p->coef[n] : (struct dtab_fe){}, limb);
		for (i = 0; i < LIMBS; i++) {
			if (n % BLOCK) {
				p->term[n].plane[i] = limb[i];
				p->term[n].plane[LIMBS + i] = limb[i] + limb[(i + 1) % LIMBS];
			} else {
				p->term[n].start[i] = bias(i) + limb[i];
			}
		}
	}
}

static __always_inline AVX2 vec plane(const struct element *e, u32 i)
{
	return i < LIMBS ? e->limb[i] : e->limb[i - LIMBS] + e->limb[(i + 1) % LIMBS];
}

/* From biased sums to centred limbs. Limb 1 may end up to 2^6 too high. */
static __always_inline AVX2 void carry(struct element *e)
{
	u32 i;

	DTAB_UNROLL()
	for (i = 0; i <= LIMBS; i++) {
		e->limb[(i + 1) % LIMBS] += e->limb[i % LIMBS] >> width(i % LIMBS);
		e->limb[i % LIMBS] &= DTAB_MASK(width(i % LIMBS));
	}
	DTAB_UNROLL()
	for (i = 0; i < LIMBS; i++)
		e->limb[i] -= centre(i);
}

/* @e = the product whose planes are @s, plus @start, which holds the bias. */
static __always_inline AVX2 void fold89(struct element *e, const vec *s, const u64 *start)
{
	e->limb[0] = start[0] + s[0] + 2 * (s[4] - s[1] - s[2]);
	e->limb[1] = start[1] + s[3] - s[0] - s[1] + 2 * s[2];
	e->limb[2] = start[2] + s[5] - s[0] - s[2] + s[1];
	carry(e);
}

static __always_inline AVX2 void multiply(struct element *e, const struct element *a,
					  const struct element *b)
{
	const u64 start[] = { bias(0), bias(1), bias(2) };
	vec product[2 * LIMBS] DTAB_UNINITIALIZED;
	u32 i;

	DTAB_UNROLL()
	for (i = 0; i < 2 * LIMBS; i++)
		product[i] = mul_signed(plane(a, i), plane(b, i));
	fold89(e, product, start);
}

/* @value = @value * x^BLOCK + the block at @term. @value comes last, as it is late. */
static __always_inline AVX2 void next_block(struct element *value, const struct element *power,
					    const union dtab_poly_term *term)
{
	vec sum[2 * LIMBS] DTAB_UNINITIALIZED;
	u32 t, i;

	DTAB_UNROLL()
	for (t = 1; t <= BLOCK; t++) {
		DTAB_UNROLL()
		for (i = 0; i < 2 * LIMBS; i++) {
			vec factor = t < BLOCK ? broadcast(&term[t].plane[i]) : plane(value, i);
			vec product = mul_signed(factor, plane(&power[t - 1], i));

			sum[i] = t > 1 ? add_now(sum[i], product) : product;
		}
	}
	fold89(value, sum, term->start);
}

/*
 * Takes the values of LANES keys from block @top down to block @end. At 0 their
 * low 64 bits replace the keys. In between, @power[i] holds x^(i + 1), and
 * @power[BLOCK] the values.
 */
static noinline AVX2 void evaluate89(const struct dtab_poly *p, struct element *power, u64 *lane,
				     u32 top, u32 end)
{
	const union dtab_poly_term *term = p->term + top * BLOCK;
	u64 limb[LIMBS][LANES] DTAB_UNINITIALIZED;
	const vec x = load(lane), zero = { 0 };
	struct element value = { { zero, zero, zero } };
	u32 i;

	if (top * BLOCK >= p->k) {
		power->limb[0] = bias(0) + (x & DTAB_MASK(LIMB_BITS));
		power->limb[1] = bias(1) + (x >> LIMB_BITS);
		power->limb[2] = bias(2) + zero;
		carry(power);
		for (i = 1; i < BLOCK; i++)
			multiply(&power[i], &power[i / 2], &power[(i - 1) / 2]);
	} else {
		value = power[BLOCK];
	}

	do {
		/* Read the powers where they are. Hoisted copies would double the stack frame. */
		barrier();
		term -= BLOCK;
		next_block(&value, power, term);
	} while (term != p->term + end * BLOCK);
	if (end) {
		power[BLOCK] = value;
		return;
	}

	/* Adding the prime makes every limb positive. */
	DTAB_UNROLL()
	for (i = 0; i < LIMBS; i++)
		store(limb[i], value.limb[i] + DTAB_MASK(width(i)));
	for (i = 0; i < LANES; i++) {
		struct dtab_fe fe = { limb[0][i] + (limb[1][i] % BIT(15) << LIMB_BITS),
				      (limb[1][i] >> 15) + (limb[2][i] << 15) };

		lane[i] = dtab_fe_low64(dtab_fe_carry(fe, DTAB_P89), DTAB_P89);
	}
}

void dtab_poly_avx2_prepare(struct dtab_poly *p)
{
	if (p->field == DTAB_P61)
		prepare61(p);
	else
		prepare89(p);
}

static void steps61(const struct dtab_poly *p, const u32 *keys, u32 *hashes, size_t steps,
		    struct dtab_stretch *stretch)
{
	const u32 most = DTAB_STRETCH_WORK / STEP;
	u64 value[STEP] DTAB_UNINITIALIZED;
	u32 top, terms, part;

	for (; steps; steps -= part, keys += part * STEP, hashes += part * STEP) {
		part = min_t(size_t, steps, most / (p->k + 1) ?: 1);
		for (top = p->k - 1; top; top -= terms) {
			terms = min(top, most);
			dtab_stretch_add(stretch, part * (terms + 2) * STEP);
			evaluate61(p, keys, hashes, part, value, top, top - terms);
		}
	}
}

static noinline size_t batch61(const struct dtab *fn, const u32 *keys, u32 *hashes, size_t n,
			       struct dtab_stretch *stretch)
{
	const size_t whole = n - n % STEP;
	u32 rest[STEP] = {};

	steps61(dtab_poly_of(fn), keys, hashes, n / STEP, stretch);
	if (n - whole < MIN_KEYS)
		return whole;
	memcpy(rest, keys + whole, (n - whole) * sizeof(*rest));
	steps61(dtab_poly_of(fn), rest, rest, 1, stretch);
	memcpy(hashes + whole, rest, (n - whole) * sizeof(*rest));
	return n;
}

static noinline size_t batch89(const struct dtab *fn, const void *keys, void *hashes, size_t n,
			       struct dtab_stretch *stretch)
{
	struct element power[BLOCK + 1];
	u64 lane[STEP] = {};
	size_t done, part, i;
	u32 top, blocks;

	for (done = 0; n - done >= LANES; done += part) {
		part = min_t(size_t, n - done, STEP);
		for (i = 0; i < part; i++)
			lane[i] = dtab_get(keys, done + i, fn->info.key_bits);
		for (i = 0; i < part; i += LANES) {
			for (top = DIV_ROUND_UP(fn->info.k, BLOCK); top; top -= blocks) {
				blocks = min(top, DTAB_STRETCH_WORK / LANES / BLOCK);
				dtab_stretch_add(stretch, (blocks * BLOCK + KEY_WORK) * LANES);
				evaluate89(dtab_poly_of(fn), power, lane + i, top, top - blocks);
			}
		}
		for (i = 0; i < part; i++)
			dtab_put(hashes, done + i, fn->info.hash_bits, lane[i]);
	}
	return done;
}

/* With fewer terms, the powers of x cost more than vectors gain. */
static bool useful(const struct dtab_poly *p)
{
	return p->k > (p->field == DTAB_P61 ? 1 : 16);
}

size_t dtab_poly_avx2_batch(const struct dtab *fn, const void *keys, void *hashes, size_t n,
			    bool may_sleep)
{
	struct dtab_stretch stretch = { .may_sleep = may_sleep };

	if (n < MIN_KEYS || !useful(dtab_poly_of(fn)) || !avx2_begin(&stretch))
		return 0;
	if (dtab_poly_of(fn)->field == DTAB_P61)
		n = batch61(fn, keys, hashes, n, &stretch);
	else
		n = batch89(fn, keys, hashes, n, &stretch);
	dtab_vector_end(&stretch);
	return n;
}

#endif /* DTAB_HAVE_AVX2 */
