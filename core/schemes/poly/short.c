// SPDX-License-Identifier: GPL-2.0 OR MIT
/* poly at small k, where Horner's rule is best and every instruction around it counts. */
#include "poly.h"

#define HIGH89		DTAB_MASK(25)
/* Keys in flight in a batch: enough to hide a step's latency, and few enough for the registers. */
#define WAYS61		4
#define WAYS89		3

static __always_inline u32 horner61(const struct dtab_fe *a, u32 k, u64 key)
{
	u64 h = a[k - 1].lo;
	u32 i;

	DTAB_UNROLL()
	for (i = 2; i <= k; i++)
		h = dtab_step61(h, key, a[k - i].lo);
	return dtab_low61(h);
}

static noinline u64 narrow_any(const struct dtab *fn, u64 key)
{
	const struct dtab_fe *end = dtab_poly_of(fn)->coef, *a = end + fn->info.k - 1;
	u64 h = a->lo;

	DTAB_UNROLL_BY_4()
	for (; a != end; a--)
		h = dtab_step61(h, key, a[-1].lo);
	return dtab_low61(h);
}

static struct dtab_wide *words_of(const struct dtab_poly *p)
{
	return (struct dtab_wide *)p->coef;
}

/* The product is low.lo + upper * 2^64. The value stays below 2^91. */
static __always_inline struct dtab_wide step89(struct dtab_wide h, u64 key, struct dtab_wide a)
{
	struct dtab_wide low = dtab_wide_mul(h.lo, key), upper = dtab_wide_mul(h.hi, key);

	dtab_wide_add(&upper, low.hi, 0);
	low.hi = upper.lo & HIGH89;
	dtab_wide_add(&low, a.lo, a.hi);
	dtab_wide_add(&low, dtab_wide_shr(&upper, 25), upper.hi >> 25);
	return low;
}

/* The quotient by the prime is what lies above 89 bits, or very rarely one more. */
static __always_inline u64 low89(struct dtab_wide h)
{
	u64 low = h.lo + (h.hi >> 25);

	if (unlikely((h.hi & HIGH89) == HIGH89)) {
		barrier();
		low += h.lo >= ~(h.hi >> 25);
	}
	return low;
}

static __always_inline u64 horner89(const struct dtab_wide *a, u32 k, u64 key)
{
	struct dtab_wide h = a[k - 1];
	u32 i;

	DTAB_UNROLL()
	for (i = 2; i <= k; i++)
		h = step89(h, key, a[k - i]);
	return low89(h);
}

static noinline u64 wide_any(const struct dtab *fn, u64 key)
{
	const struct dtab_wide *end = words_of(dtab_poly_of(fn)), *a = end + fn->info.k - 1;
	struct dtab_wide h = *a;

	DTAB_UNROLL_BY_4()
	for (; a != end; a--)
		h = step89(h, key, a[-1]);
	return dtab_cut(fn, low89(h));
}

#define UNROLLED_KS(X) \
	X(1) X(2) X(3) X(4) X(5) X(6) X(7) X(8) X(9) X(10) X(11) X(12) X(13) X(14) X(15) X(16)

#define DEFINE(k)								\
static noinline u64 narrow_##k(const struct dtab *fn, u64 key)			\
{										\
	return horner61(dtab_poly_of(fn)->coef, k, key);			\
}										\
										\
static noinline u64 wide_##k(const struct dtab *fn, u64 key)			\
{										\
	return dtab_cut(fn, horner89(words_of(dtab_poly_of(fn)), k, key));	\
}

UNROLLED_KS(DEFINE)

u64 dtab_poly_one(const struct dtab *fn, u64 key)
{
	const bool narrow = dtab_poly_of(fn)->field == DTAB_P61;

	switch (fn->info.k) {
#define CALL(k)			\
	case k:				\
		return narrow ? narrow_##k(fn, key) : wide_##k(fn, key);
	UNROLLED_KS(CALL)
	}
	if (!dtab_poly_is_short(dtab_poly_of(fn)))
		return dtab_poly_long_one(fn, key);
	return narrow ? narrow_any(fn, key) : wide_any(fn, key);
}

void dtab_poly_short_prepare(struct dtab_poly *p)
{
	u32 i;

	for (i = 0; i < p->k; i++)
		words_of(p)[i] = (struct dtab_wide){ p->coef[i].lo | p->coef[i].hi << 45,
						     p->coef[i].hi >> 19 };
}

static size_t many61(const struct dtab_poly *p, const u32 *keys, u32 *hashes, size_t n)
{
	const struct dtab_fe *top = p->coef + p->k - 1, *a;
	u64 h[WAYS61] DTAB_UNINITIALIZED;
	size_t i;
	u32 w;

	for (i = 0; i + WAYS61 <= n; i += WAYS61) {
		DTAB_UNROLL()
		for (w = 0; w < WAYS61; w++)
			h[w] = top->lo;
		for (a = top; a != p->coef; a--) {
			DTAB_UNROLL()
			for (w = 0; w < WAYS61; w++)
				h[w] = dtab_step61(h[w], keys[i + w], a[-1].lo);
		}
		DTAB_UNROLL()
		for (w = 0; w < WAYS61; w++)
			hashes[i + w] = dtab_low61(h[w]);
	}
	return i;
}

static __always_inline size_t many89(const struct dtab_poly *p, const void *keys, void *hashes,
				     size_t n, u32 key_bits, u32 hash_bits)
{
	const struct dtab_wide *end = words_of(p), *top = end + p->k - 1, *a;
	struct dtab_wide h[WAYS89] DTAB_UNINITIALIZED;
	size_t i;
	u32 w;

	for (i = 0; i + WAYS89 <= n; i += WAYS89) {
		DTAB_UNROLL()
		for (w = 0; w < WAYS89; w++)
			h[w] = *top;
		for (a = top; a != end; a--) {
			DTAB_UNROLL()
			for (w = 0; w < WAYS89; w++)
				h[w] = step89(h[w], dtab_get(keys, i + w, key_bits), a[-1]);
		}
		DTAB_UNROLL()
		for (w = 0; w < WAYS89; w++)
			dtab_put(hashes, i + w, hash_bits, low89(h[w]));
	}
	return i;
}

size_t dtab_poly_short_many(const struct dtab *fn, const void *keys, void *hashes, size_t n)
{
	const struct dtab_poly *p = dtab_poly_of(fn);

	if (p->field == DTAB_P61)
		return many61(p, keys, hashes, n);
	if (fn->info.key_bits == 32)
		return many89(p, keys, hashes, n, 32, 64);
	return fn->info.hash_bits == 32 ? many89(p, keys, hashes, n, 64, 32) :
					  many89(p, keys, hashes, n, 64, 64);
}
