/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The scheme grid; grid.c explains it. */
#ifndef _DTAB_GRID_H
#define _DTAB_GRID_H

#include "../../family.h"

#define DTAB_GRID_PRIME		DTAB_MASK(61)
#define DTAB_GRID_MAX_CHARS	4

/*
 * A row of this many terms or more is cut into DTAB_GRID_BLOCKS blocks of equal
 * length, and stored with the blocks interleaved, so that each has a vector lane.
 */
#define DTAB_GRID_LONG		8
#define DTAB_GRID_BLOCKS	4

/**
 * struct dtab_grid - a function of the scheme grid
 * @rows: the tables end to end; for 64-bit hashes, twice
 * @scratch: while it is built, room for the coefficients as they are drawn
 * @chars: c
 * @terms: t
 * @half: how many words of @rows a 32-bit hash has
 * @drawn: how many words of @rows are filled
 */
struct dtab_grid {
	u64 *rows, *scratch;
	u32 chars, terms;
	u32 half, drawn;
};

#define dtab_grid_of(fn)	dtab_own(fn, struct dtab_grid)

extern const struct dtab_family dtab_grid_family;

/* The independence of @terms coefficients for each of @chars characters. */
u32 dtab_grid_k(u32 chars, u32 terms);

/* tuned.c */
void dtab_grid_tune(struct dtab *fn);
u64 dtab_grid_one(const struct dtab *fn, u64 key);
size_t dtab_grid_many(const struct dtab *fn, const void *keys, void *hashes, size_t n,
		      bool may_sleep);

/* avx2.c, with DTAB_HAVE_AVX2. The first is for long rows. */
u64 dtab_grid_avx2_one(const struct dtab *fn, u64 key);
size_t dtab_grid_avx2_many(const struct dtab *fn, const u32 *keys, void *hashes, size_t n,
			   bool may_sleep);

/* t for three characters and 32-bit hashes, some of which have paths of their own; else 0. */
static inline u32 dtab_grid_usual_terms(const struct dtab *fn)
{
	const struct dtab_grid *g = dtab_grid_of(fn);

	return g->chars == 3 && fn->info.hash_bits == 32 ? g->terms : 0;
}

static __always_inline u32 dtab_grid_bits(u32 chars)
{
	return DIV_ROUND_UP(32, chars);
}

/* Where in its row coefficient @j lies. */
static __always_inline u32 dtab_grid_place(u32 terms, u32 j)
{
	u32 depth = terms / DTAB_GRID_BLOCKS;

	return terms < DTAB_GRID_LONG ? j : j % depth * DTAB_GRID_BLOCKS + j / depth;
}

/* The row that character @i of @key picks. */
static __always_inline const u64 *dtab_grid_row(const u64 *rows, u32 chars, u32 terms, u32 key,
						u32 i)
{
	const u32 bits = dtab_grid_bits(chars);

	return rows + ((size_t)terms * i << bits) + (key >> i * bits & (BIT(bits) - 1)) * terms;
}

/*
 * The last character, XORed into each of the others. Keys that share any one
 * character still differ here, which is all that the proof needs. With at most
 * 24 bits, Horner's rule at this point never has to reduce its value.
 */
static __always_inline u32 dtab_grid_point(u32 key, u32 chars, u32 bits)
{
	const u32 others = BIT((chars - 1) * bits) - 1;

	return (key & others) ^ (key >> (chars - 1) * bits) * (others / (u32)(BIT(bits) - 1));
}

#define DTAB_GRID_FETCH		128U

/* Asks for up to so many words from the end of a row, which is read first. */
static __always_inline void dtab_grid_fetch_row(const u64 *row, u32 terms)
{
	const u32 most = min(terms, DTAB_GRID_FETCH);
	u32 at;

	DTAB_UNROLL_BY_4()
	for (at = 0; at < most; at += DTAB_LINE_BYTES / sizeof(u64))
		__builtin_prefetch(row + terms - 1 - at);
}

static __always_inline void dtab_grid_fetch(const u64 *rows, u32 chars, u32 terms, u32 key)
{
	u32 i;

	DTAB_UNROLL()
	for (i = 0; i < chars; i++)
		dtab_grid_fetch_row(dtab_grid_row(rows, chars, terms, key, i), terms);
}

/* @x to the power @depth >= 2, below 2^61 + 2^36. */
static __always_inline u64 dtab_grid_power(u64 x, u32 depth)
{
	int bit = 30 - __builtin_clz(depth);
	u64 y = x * x;

	if (depth == 4 || depth == 5) {
		y = dtab_step61(y, y, 0);
		return depth == 5 ? dtab_step61(y, x, 0) : y;
	}
	for (;;) {
		if (depth >> bit & 1)
			y = dtab_step61(y, x, 0);
		if (!bit--)
			return y;
		y = dtab_fold61(dtab_mul61(y, y, 0));
	}
}

/* The hash from the values of four blocks, each below 2^61 + 8, and that power. */
static __always_inline u32 dtab_grid_join(u64 h0, u64 h1, u64 h2, u64 h3, u64 y)
{
	struct dtab_wide sum = dtab_wide_mul(h1, y);
	u64 y2 = dtab_mul61(y, y, 0);

	dtab_wide_mac(&sum, dtab_mul61(h3, y, h2), y2);
	return dtab_low61(dtab_fold61(dtab_wide_shr(&sum, 61)) + (sum.lo & DTAB_GRID_PRIME) + h0);
}

#endif /* _DTAB_GRID_H */
