// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The scalar paths of grid. Tests hold each equal to its reference. */
#include "grid.h"

/* Batches fetch the rows of the key that is this far ahead. */
#define AHEAD	8

static __always_inline u64 term(const u64 *const *row, u32 chars, u32 place)
{
	u64 sum = row[0][place];
	u32 i;

	DTAB_UNROLL()
	for (i = 1; i < chars; i++)
		sum += row[i][place];
	return sum;
}

/* With @terms known to the compiler. Odd and even terms make two chains, in x^2. */
static __always_inline u32 unrolled(const u64 *rows, u32 chars, u32 terms, u32 key)
{
	const u64 x = dtab_grid_point(key, chars, dtab_grid_bits(chars));
	const u32 chains = terms < 6 ? 1 : 2;
	const u64 *row[DTAB_GRID_MAX_CHARS];
	u64 h[2], y = chains == 2 ? x * x : x;
	u32 i, j;

	DTAB_UNROLL()
	for (i = 0; i < chars; i++)
		row[i] = dtab_grid_row(rows, chars, terms, key, i);
	DTAB_UNROLL()
	for (i = 1; i <= terms; i++) {
		u64 a = term(row, chars, dtab_grid_place(terms, terms - i));

		j = (terms - i) % chains;
		h[j] = i <= chains ? a : dtab_step61(h[j], y, a);
	}
	if (chains == 2)
		h[0] = dtab_step61(h[1], x, h[0]);
	return dtab_low61(h[0]);
}

static __always_inline u32 looped(const u64 *rows, u32 chars, u32 terms, u32 key)
{
	const u64 x = dtab_grid_point(key, chars, dtab_grid_bits(chars));
	const u64 *row[DTAB_GRID_MAX_CHARS];
	u64 h[DTAB_GRID_BLOCKS] = {};
	u32 at = terms, i;

	DTAB_UNROLL()
	for (i = 0; i < chars; i++)
		row[i] = dtab_grid_row(rows, chars, terms, key, i);
	if (terms < DTAB_GRID_LONG) {
		while (at--)
			h[0] = dtab_step61(h[0], x, term(row, chars, at));
		return dtab_low61(h[0]);
	}
	dtab_grid_fetch(rows, chars, terms, key);
	do {
		at -= DTAB_GRID_BLOCKS;
		DTAB_UNROLL()
		for (i = 0; i < DTAB_GRID_BLOCKS; i++)
			h[i] = dtab_step61(h[i], x, term(row, chars, at + i));
	} while (at);
	return dtab_grid_join(dtab_fold61(h[0]), dtab_fold61(h[1]), dtab_fold61(h[2]),
			      dtab_fold61(h[3]), dtab_grid_power(x, terms / DTAB_GRID_BLOCKS));
}

static noinline u32 any_half(const struct dtab_grid *g, const u64 *rows, u32 key)
{
	if (g->chars == 3)
		return looped(rows, 3, g->terms, key);
	return g->chars == 2 ? looped(rows, 2, g->terms, key) : looped(rows, 4, g->terms, key);
}

static u64 any_shape(const struct dtab *fn, u64 key)
{
	const struct dtab_grid *g = dtab_grid_of(fn);
	u64 high = fn->info.hash_bits == 64 ? any_half(g, g->rows + g->half, key) : 0;

	return high << 32 | any_half(g, g->rows, key);
}

/* Three characters and 32-bit hashes, up to k = 104. */
#define UNROLLED_TERMS(X)	X(1) X(2) X(3) X(4) X(5) X(6) X(7) X(8) X(12) X(16) X(20)

#define DEFINE(t)							\
static noinline u64 terms_##t(const struct dtab *fn, u64 key)		\
{									\
	return unrolled(dtab_grid_of(fn)->rows, 3, t, key);		\
}

UNROLLED_TERMS(DEFINE)

u64 dtab_grid_one(const struct dtab *fn, u64 key)
{
	switch (dtab_grid_usual_terms(fn)) {
#define CALL(t)			\
	case t:				\
		return terms_##t(fn, key);
	UNROLLED_TERMS(CALL)
	default:
		return any_shape(fn, key);
	}
}

void dtab_grid_tune(struct dtab *fn)
{
	if (DTAB_HAVE_AVX2 && DTAB_FREE_VECTORS && dtab_cpu_has(DTAB_AVX2) &&
	    dtab_grid_of(fn)->terms >= DTAB_GRID_LONG &&
	    dtab_grid_usual_terms(fn) != DTAB_GRID_LONG)
		fn->one = dtab_grid_avx2_one;
}

size_t dtab_grid_many(const struct dtab *fn, const void *keys, void *hashes, size_t n,
		      bool may_sleep)
{
	const struct dtab_grid *g = dtab_grid_of(fn);
	const u32 *in = keys;
	size_t i = DTAB_HAVE_AVX2 ? dtab_grid_avx2_many(fn, keys, hashes, n, may_sleep) : 0;

	if (i || dtab_grid_usual_terms(fn) < DTAB_GRID_LONG || g->terms > 20)
		return i;
	for (i = 0; i + AHEAD < n; i++) {
		dtab_grid_fetch(g->rows, 3, g->terms, in[i + AHEAD]);
		((u32 *)hashes)[i] = dtab_grid_one(fn, in[i]);
	}
	return i;
}
