/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The polynomial scheme. */
#ifndef _DTAB_POLY_H
#define _DTAB_POLY_H

#include "../../family.h"

/**
 * union dtab_poly_term - a coefficient as avx2.c wants it
 * @scaled: in DTAB_P61, times a power of two
 * @plane: in DTAB_P89, its limbs, and then their sums, two by two
 * @start: instead, for the lowest of a block: what the block's sums start from
 */
union dtab_poly_term {
	u64 scaled;
	s32 plane[6];
	u64 start[3];
};

/* The vector path takes terms in blocks of this many. */
#define DTAB_POLY_TERM_STEP	10
/* And long.c in blocks of this many, which must be odd. */
#define DTAB_POLY_BLOCK		11

/**
 * struct dtab_poly - a polynomial of degree @k - 1
 * @field: where it lives
 * @k: how many coefficients are random
 * @blocks: how many blocks they make for dtab_poly_long_one()
 * @coef: the coefficients, lowest first, and zeros to fill the last block.
 *	dtab_poly_prepare() turns those of a short one into whole words.
 * @constant: for each block and for the top, its lowest coefficient, adjusted
 * @term: the coefficients again, for the vector path
 */
struct dtab_poly {
	enum dtab_field field;
	u32 k;
	u32 blocks;
	struct dtab_fe *coef;
	struct dtab_fe *constant;
	union dtab_poly_term *term;
};

#define dtab_poly_of(fn)	dtab_own(fn, struct dtab_poly)

extern const struct dtab_family dtab_poly_family;

void dtab_poly_prepare(struct dtab_poly *p);
void dtab_poly_long_prepare(struct dtab_poly *p);
u64 dtab_poly_long_one(const struct dtab *fn, u64 key);

/* Up to here the powers of x would cost more than they save, and short.c takes over. */
static inline bool dtab_poly_is_short(const struct dtab_poly *p)
{
	return p->k <= (p->field == DTAB_P61 ? 26 : 31);
}

static inline struct dtab_fe dtab_poly_coef(const struct dtab_poly *p, u32 i)
{
	struct dtab_fe a = p->coef[i];

	if (p->field == DTAB_P61 || !dtab_poly_is_short(p))
		return a;
	return (struct dtab_fe){ a.lo & DTAB_MASK(45), a.lo >> 45 | a.hi << 19 };
}

void dtab_poly_short_prepare(struct dtab_poly *p);
u64 dtab_poly_one(const struct dtab *fn, u64 key);
size_t dtab_poly_short_many(const struct dtab *fn, const void *keys, void *hashes, size_t n);

#if DTAB_HAVE_AVX2
void dtab_poly_avx2_prepare(struct dtab_poly *p);
/* Hashes the first keys of a batch, and returns how many: none if vectors cannot be used. */
size_t dtab_poly_avx2_batch(const struct dtab *fn, const void *keys, void *hashes, size_t n,
			    bool may_sleep);
#else
static inline void dtab_poly_avx2_prepare(struct dtab_poly *p)
{
}

static inline size_t dtab_poly_avx2_batch(const struct dtab *fn, const void *keys, void *hashes,
					  size_t n, bool may_sleep)
{
	return 0;
}
#endif

#endif /* _DTAB_POLY_H */
