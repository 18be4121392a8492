// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The polynomial on four keys a vector, by blocks as in dtab_poly.c.
 *
 * AVX2 multiplies 32 bits by 32, so an element is two limbs of 31 bits or three
 * of 30, the top one a bit shorter. In both fields a product that leaves the
 * top comes back doubled. Limbs are centred on zero, which quarters their
 * products and so lets a block's worth add up within 64 bits:
 *
 *	2^61 - 1:  5 terms of at most 2^60 + 2 * 2^58
 *	2^89 - 1: 10 terms of at most 2^58 + 4 * 2^57
 *
 * Both come to 15/16 of 2^63. Karatsuba's trick saves a third of the products.
 * Its sums may wrap around, as only their differences are used.
 */
#include "dtab_core.h"

#ifdef DTAB_HAVE_AVX2

#define LANES		4
#define MAX_WAYS	2
#define STEP		(MAX_WAYS * LANES)
#define MAX_LIMBS	3
#define MAX_BLOCK	DTAB_POLY_TERM_STEP

/* Below these the powers of x, or saving the FPU state, cost more than vectors gain. */
#define MIN_K(f)	((f) == DTAB_P61 ? 4 : 8)
#define MIN_KEYS	16

/* The kernel cannot preempt vector code, so a stretch of it has about this many terms. */
#define STRETCH_TERMS	65536

#define AVX2		__attribute__((__target__("avx2")))
#define vec		u64 __attribute__((__vector_size__(LANES * sizeof(u64))))

/* A hardened kernel would clear on the stack, for every block, what lives in registers. */
#if __has_attribute(__uninitialized__)
#define IN_REGISTERS	__attribute__((__uninitialized__))
#else
#define IN_REGISTERS
#endif

/* With two limbs, the third place holds their sum. */
struct element {
	vec limb[MAX_LIMBS];
} __aligned(LANES * sizeof(u64));

/* Karatsuba's factors or products: one for each limb, then one for each sum of two. */
struct planes {
	vec plane[DTAB_POLY_PLANES];
};

static __always_inline u32 limbs(enum dtab_field f)
{
	return f == DTAB_P61 ? 2 : 3;
}

static __always_inline u32 planes(enum dtab_field f)
{
	return limbs(f) * (limbs(f) + 1) / 2;
}

/* A short block would wait for the one before it, so two vectors go side by side. */
static __always_inline u32 ways(enum dtab_field f)
{
	return f == DTAB_P61 ? MAX_WAYS : 1;
}

static __always_inline u32 block_terms(enum dtab_field f)
{
	return MAX_BLOCK / ways(f);
}

static __always_inline u32 width(u32 i, enum dtab_field f)
{
	return (f + 1) / limbs(f) - (i == limbs(f) - 1);
}

static __always_inline u64 centre(u32 i, enum dtab_field f)
{
	return BIT_ULL(width(i, f) - 1);
}

/*
 * AVX2 cannot shift a signed 64-bit number. This makes a sum positive, by a
 * limb of a multiple of the prime, and adds the centre that carry() takes off.
 */
static __always_inline u64 bias(u32 i, enum dtab_field f)
{
	return BIT_ULL(63) - BIT_ULL(63 - width(0, f) + !i) + centre(i, f);
}

static __always_inline u32 blocks(const struct dtab_poly *p, enum dtab_field f)
{
	return DIV_ROUND_UP(p->k, block_terms(f));
}

/* A coefficient in centred limbs. */
static void split(struct dtab_fe a, s32 *limb, enum dtab_field f)
{
	s64 rest = a.lo;
	u32 i;

	for (i = 0; i < limbs(f); i++) {
		limb[i] = ((rest + centre(i, f)) & DTAB_MASK(width(i, f))) - centre(i, f);
		rest = (rest - limb[i]) >> width(i, f);
		if (!i)
			rest += a.hi << (45 - width(0, f));
	}
	limb[0] += rest;
}

void dtab_poly_avx2_prepare(struct dtab_poly *p)
{
	enum dtab_field f = p->field;
	u32 n, i, j;

	for (n = 0; n < blocks(p, f) * block_terms(f); n++) {
		union dtab_poly_term *term = &p->term[n];
		s32 limb[MAX_LIMBS];

		split(n < p->k ? p->coef[n] : (struct dtab_fe){}, limb, f);
		for (i = 0; i < limbs(f); i++) {
			if (n % block_terms(f) == 0) {
				term->start[i] = bias(i, f) + limb[i];
				continue;
			}
			term->plane[i] = limb[i];
			for (j = 0; j < i; j++)
				term->plane[limbs(f) + i + j - 1] = limb[i] + limb[j];
		}
	}
}

/*
 * @sum += @a * @b, or = if it is the @first. This is assembly as the header of
 * the intrinsics is not for kernel code, and as compilers would put off the
 * additions and run out of registers.
 */
static __always_inline AVX2 vec mac(vec sum, vec a, vec b, bool first)
{
	asm("vpmuldq %2, %1, %0" : "=x"(a) : "x"(a), "xm"(b));
	if (!first)
		asm("vpaddq %2, %1, %0" : "=x"(a) : "x"(a), "x"(sum));
	return a;
}

static __always_inline AVX2 vec broadcast(const s32 *p)
{
	vec all;

	asm("vpbroadcastd %1, %0" : "=x"(all) : "m"(*p));
	return all;
}

static __always_inline AVX2 vec plane_of(const struct element *e, u32 i)
{
	if (i < MAX_LIMBS)
		return e->limb[i];
	return e->limb[i == DTAB_POLY_PLANES - 1] + e->limb[i == MAX_LIMBS ? 1 : 2];
}

/* From biased sums to centred limbs. Limb 1 may end up to 2^6 too high. */
static __always_inline AVX2 void carry(struct element *e, enum dtab_field f)
{
	u32 step, i;

	DTAB_UNROLL
	for (step = 0; step <= limbs(f); step++) {
		i = step % limbs(f);
		e->limb[(i + 1) % limbs(f)] += e->limb[i] >> width(i, f);
		e->limb[i] &= DTAB_MASK(width(i, f));
	}
	DTAB_UNROLL
	for (i = 0; i < limbs(f); i++)
		e->limb[i] -= centre(i, f);
	if (f == DTAB_P61)
		e->limb[2] = e->limb[0] + e->limb[1];
}

/* @e += the product in @sum, reduced. @e must hold a bias, and little else. */
static __always_inline AVX2 void fold(struct element *e, const struct planes *sum,
				      enum dtab_field f)
{
	const vec *s = sum->plane;

	if (f == DTAB_P61) {
		e->limb[0] += s[0] + 2 * s[1];
		e->limb[1] += s[2] - s[0] - s[1];
	} else {
		e->limb[0] += s[0] + 2 * (s[5] - s[1] - s[2]);
		e->limb[1] += s[3] - s[0] - s[1] + 2 * s[2];
		e->limb[2] += s[4] - s[0] - s[2] + s[1];
	}
	carry(e, f);
}

#define for_each_limb(i, f)	DTAB_UNROLL for (u32 i = 0; i < limbs(f); i++)
#define for_each_plane(i, f)	DTAB_UNROLL for (u32 i = 0; i < planes(f); i++)
#define for_each_way(i, f)	DTAB_UNROLL for (u32 i = 0; i < ways(f); i++)

static __always_inline AVX2 void multiply(struct element *e, const struct element *a,
					  const struct element *b, enum dtab_field f)
{
	struct planes product IN_REGISTERS;
	const vec zero = {};

	for_each_plane(i, f)
		product.plane[i] = mac(zero, plane_of(a, i), plane_of(b, i), true);
	for_each_limb(i, f)
		e->limb[i] = zero + bias(i, f);
	fold(e, &product, f);
}

/* A step of Horner's rule: @value = @value * x^block_terms() + the block at @term. */
static __always_inline AVX2 void next_block(struct element *value, const struct element *power,
					    const union dtab_poly_term *term, enum dtab_field f)
{
	const u32 last = block_terms(f) - 1;
	struct planes sum[MAX_WAYS] IN_REGISTERS;
	const vec zero = {};
	u32 t;

	/* @value comes last, as it has to wait for the block before. */
	DTAB_UNROLL
	for (t = 0; t <= last; t++, power += ways(f)) {
		for_each_plane(i, f) {
			vec coef = t < last ? broadcast(&term[t + 1].plane[i]) : zero;

			for_each_way(w, f)
				sum[w].plane[i] = mac(t ? sum[w].plane[i] : zero,
						      t < last ? coef : plane_of(&value[w], i),
						      plane_of(&power[w], i), !t);
		}
	}
	for_each_way(w, f) {
		for_each_limb(i, f)
			value[w].limb[i] = zero + term->start[i];
		fold(&value[w], &sum[w], f);
	}
}

static __always_inline AVX2 void load_keys(struct element *e, const u64 *key, enum dtab_field f)
{
	vec x;

	__builtin_memcpy(&x, key, sizeof(x));
	e->limb[0] = (x & DTAB_MASK(width(0, f))) + bias(0, f);
	e->limb[1] = (x >> width(0, f)) + bias(1, f);
	e->limb[2] = (x & 0) + bias(2, f);
	carry(e, f);
}

static __always_inline AVX2 void store_hashes(u64 *hash, const struct element *e,
					      enum dtab_field f)
{
	u64 limb[MAX_LIMBS][LANES] IN_REGISTERS;
	struct dtab_fe fe;
	u32 i;

	/* Adding the prime makes every limb positive. */
	DTAB_UNROLL
	for (i = 0; i < limbs(f); i++) {
		vec x = e->limb[i] + DTAB_MASK(width(i, f));

		__builtin_memcpy(limb[i], &x, sizeof(x));
	}
	for (i = 0; i < LANES; i++) {
		if (f == DTAB_P61)
			fe = (struct dtab_fe){ limb[0][i] + (limb[1][i] << 31), 0 };
		else
			fe = (struct dtab_fe){ limb[0][i] + (limb[1][i] % BIT(15) << 30),
					       (limb[1][i] >> 15) + (limb[2][i] << 15) };
		hash[i] = dtab_fe_low64(dtab_fe_carry(fe, f), f);
	}
}

/*
 * Replaces ways() vectors of keys by the low 64 bits of their values. @power is
 * room to work in: power[i * ways() + w] becomes x^(i + 1) for vector w.
 */
static __always_inline AVX2 void evaluate(const struct dtab_poly *p, struct element *power,
					  u64 *lane, enum dtab_field f)
{
	const union dtab_poly_term *term = p->term + blocks(p, f) * block_terms(f);
	struct element value[MAX_WAYS] IN_REGISTERS;
	const u32 n = ways(f);
	const vec zero = {};
	u32 t;

	for_each_way(w, f) {
		load_keys(&power[w], lane + w * LANES, f);
		value[w].limb[0] = zero;
		value[w].limb[1] = zero;
		value[w].limb[2] = zero;
	}
	for (t = 1; t < block_terms(f); t++) {
		for_each_way(w, f)
			multiply(&power[t * n + w], &power[t / 2 * n + w],
				 &power[(t - 1) / 2 * n + w], f);
	}

	do {
		/* Read the powers where they are. Hoisted copies would double the stack frame. */
		barrier();
		term -= block_terms(f);
		next_block(value, power, term, f);
	} while (term != p->term);

	for_each_way(w, f)
		store_hashes(lane + w * LANES, &value[w], f);
}

/* Not inline, so that no vector instruction can move outside dtab_avx2_begin() and _end(). */
static noinline AVX2 void evaluate61(const struct dtab_poly *p, struct element *power, u64 *lane)
{
	evaluate(p, power, lane, DTAB_P61);
}

static noinline AVX2 void evaluate89(const struct dtab_poly *p, struct element *power, u64 *lane)
{
	evaluate(p, power, lane, DTAB_P89);
}

static noinline size_t batch(const struct dtab_poly *p, const struct dtab_info *info,
			     const void *keys, void *hashes, size_t n)
{
	struct element power[MAX_BLOCK];
	size_t done = 0, end, i;
	u64 lane[STEP];

	while (n - done >= STEP && dtab_avx2_begin()) {
		end = done + min_t(size_t, n - done, STEP + STRETCH_TERMS / p->k);
		for (; end - done >= STEP; done += STEP) {
			for (i = 0; i < STEP; i++)
				lane[i] = dtab_get(keys, done + i, info->key_bits);
			if (p->field == DTAB_P61) {
				evaluate61(p, power, lane);
			} else {
				evaluate89(p, power, lane);
				evaluate89(p, power, lane + LANES);
			}
			for (i = 0; i < STEP; i++)
				dtab_put(hashes, done + i, info->hash_bits, lane[i]);
		}
		dtab_avx2_end();
	}
	return done;
}

size_t dtab_poly_avx2_batch(const struct dtab_poly *p, const struct dtab_info *info,
			    const void *keys, void *hashes, size_t n)
{
	return p->k >= MIN_K(p->field) && n >= MIN_KEYS ? batch(p, info, keys, hashes, n) : 0;
}

#endif /* DTAB_HAVE_AVX2 */
