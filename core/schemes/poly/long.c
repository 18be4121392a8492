// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * poly at large k.
 *
 * Horner's rule is one long chain of multiplications and reductions. This file
 * applies it to blocks instead, in X = x^BLOCK, and reduces once a block.
 * Within a block, Winograd's pairing gives two terms for one multiplication:
 *
 *	(a[i] + x^(BLOCK-i)) (a[BLOCK-i] + x^i)
 *		= a[i] x^i + a[BLOCK-i] x^(BLOCK-i) + a[i] a[BLOCK-i] + X
 *
 * The last two terms are unwanted, but they are a constant and a multiple of
 * X, so they are taken off the blocks' lowest coefficients beforehand.
 */
#include "poly.h"

#define BLOCK	DTAB_POLY_BLOCK
#define PAIRS	(BLOCK / 2)

static struct dtab_fe minus_one(enum dtab_field f)
{
	if (f == DTAB_P61)
		return (struct dtab_fe){ DTAB_MASK(61) - 1, 0 };
	return (struct dtab_fe){ DTAB_MASK(45) - 1, DTAB_MASK(44) };
}

void dtab_poly_long_prepare(struct dtab_poly *p)
{
	enum dtab_field f = p->field;
	u32 b, i;

	for (b = 0; b <= p->blocks; b++) {
		const struct dtab_fe *a = p->coef + b * BLOCK;
		/* The block below this one yields PAIRS times X too much. */
		struct dtab_fe excess = dtab_fe_from(b ? PAIRS : 0, f);

		for (i = 1; i <= PAIRS && b < p->blocks; i++)
			excess = dtab_fe_mul_add(a[i], a[BLOCK - i], excess, f);
		p->constant[b] = dtab_fe_mul_add(excess, minus_one(f), a[0], f);
		if (b % 256 == 255)
			dtab_yield();
	}
}

static __always_inline u64 by_blocks(const struct dtab_poly *p, u64 key, enum dtab_field f)
{
	struct dtab_fe power[BLOCK + 1], value = p->constant[p->blocks];
	u32 b, i;

	power[1] = dtab_fe_from(key, f);
	DTAB_UNROLL()
	for (i = 2; i <= BLOCK; i++)
		power[i] = dtab_fe_mul(power[i / 2], power[i - i / 2], f);

	for (b = p->blocks; b--;) {
		const struct dtab_fe *a = p->coef + b * BLOCK;
		struct dtab_fe_sum sum = {};

		DTAB_UNROLL()
		for (i = 1; i <= PAIRS; i++)
			dtab_fe_mac(&sum, dtab_fe_add(a[i], power[BLOCK - i]),
				    dtab_fe_add(a[BLOCK - i], power[i]), f);
		dtab_fe_mac(&sum, value, power[BLOCK], f);
		value = dtab_fe_fold(&sum, p->constant[b], f);
	}
	return dtab_fe_low64(value, f);
}

u64 dtab_poly_long_one(const struct dtab *fn, u64 key)
{
	const struct dtab_poly *p = dtab_poly_of(fn);

	return dtab_cut(fn, p->field == DTAB_P61 ? by_blocks(p, key, DTAB_P61) :
						   by_blocks(p, key, DTAB_P89));
}
