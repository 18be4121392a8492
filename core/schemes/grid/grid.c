// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The scheme grid. Each of a key's c characters picks a row of t coefficients
 * modulo 2^61 - 1. The rows are added, and that polynomial is evaluated at a
 * point made from the key.
 *
 * Call the keys with one character at one position a class. Among up to k keys
 * some class has at most t. No other key reads its row, and t random
 * coefficients are independent on t points; remove the class and repeat. This is
 * the usual argument for product codes, and docs/proofs.md has it in full.
 */
#include <linux/math.h>

#include "grid.h"

/* Above this k, t = 400, three rows take longer to read than two short ones from memory. */
#define TWO_CHARS_ABOVE_K	8420

#define DRAW_WORDS		4096U

u32 dtab_grid_k(u32 chars, u32 terms)
{
	u32 side = 1;

	while (int_pow(side, chars - 1) <= terms)
		side++;
	return (terms + 1) * side - 1;
}

/* The last character may be short. */
static u32 all_rows(u32 chars)
{
	const u32 bits = dtab_grid_bits(chars);

	return ((chars - 1) << bits) + BIT(32 - (chars - 1) * bits);
}

static void plan_chars(u32 k, u32 chars, struct dtab_plan *plan)
{
	struct dtab_info *info = &plan->info;
	const u32 halves = info->hash_bits / 32;
	u32 terms = 1, per_lookup;

	while (dtab_grid_k(chars, terms) < k)
		terms += terms < DTAB_GRID_LONG ? 1 : DTAB_GRID_BLOCKS;
	info->k = min_t(u32, dtab_grid_k(chars, terms), DTAB_MAX_K);
	info->shape = (struct dtab_shape){ chars, dtab_grid_bits(chars), 61, terms };
	info->lookups = halves * chars * terms;
	info->table_bytes = (u64)halves * all_rows(chars) * terms * sizeof(u64);
	plan->tag = dtab_own_tag(info, chars | terms << 3);
	/* A long row takes twice the time where a single call cannot use vectors. */
	per_lookup = terms < DTAB_GRID_LONG || (DTAB_HAVE_AVX2 && DTAB_FREE_VECTORS) ? 3 : 6;
	plan->time = 25 + per_lookup * info->lookups + 60 * (halves - 1);
}

/* docs/spec.md freezes this rule. Three characters keep k = 100 near the L2 cache. */
static int plan(const struct dtab_params *req, struct dtab_plan *plan, const char **why)
{
	const u32 k = plan->info.k;
	u32 chars = req->max_bytes && k > TWO_CHARS_ABOVE_K ? 2 : 3;

	do {
		plan_chars(k, chars, plan);
	} while (!dtab_plan_fits(req, plan) && chars++ < DTAB_GRID_MAX_CHARS);
	return 0;
}

static int allocate(struct dtab *fn, struct dtab_budget *budget)
{
	struct dtab_grid *g = dtab_grid_of(fn);
	int err = dtab_memory_alloc(&fn->memory, fn->info.table_bytes, budget);

	if (err)
		return err;
	g->rows = fn->memory.start;
	g->chars = fn->info.shape.chars;
	g->terms = fn->info.shape.derived;
	g->half = all_rows(g->chars) * g->terms;
	g->scratch = dtab_mem_alloc(DRAW_WORDS * sizeof(u64), dtab_gfp(budget));
	return g->scratch ? DTAB_MORE : -ENOMEM;
}

static void drop_scratch(struct dtab *fn)
{
	struct dtab_grid *g = dtab_grid_of(fn);

	if (!g->scratch)
		return;
	memzero_explicit(g->scratch, DRAW_WORDS * sizeof(u64));
	dtab_mem_free(g->scratch, DRAW_WORDS * sizeof(u64));
	g->scratch = NULL;
}

/* Puts @n drawn coefficients in their places, as dtab_grid_place() has them. */
static void deal(struct dtab_grid *g, u32 n)
{
	const u32 step = g->terms < DTAB_GRID_LONG ? 1 : DTAB_GRID_BLOCKS;
	u32 j = g->drawn % g->terms, place = dtab_grid_place(g->terms, j), i;
	u64 *row = g->rows + g->drawn - j;

	for (i = 0; i < n; i++) {
		row[place] = g->scratch[i];
		if (place == g->terms - 1) {
			row += g->terms;
			place = 0;
		} else {
			place += step;
			place -= place < g->terms ? 0 : g->terms - 1;
		}
	}
	g->drawn += n;
}

static int build(struct dtab *fn, const u8 *seed, struct dtab_budget *budget)
{
	struct dtab_grid *g = dtab_grid_of(fn);
	u32 n = min_t(u32, (fn->info.table_bytes >> 3) - g->drawn, DRAW_WORDS);
	int err;

	if (!g->rows)
		return allocate(fn, budget);
	if (!n) {
		drop_scratch(fn);
		dtab_grid_tune(fn);
		return 0;
	}
	err = dtab_draw(g->scratch, g->drawn, n, DTAB_GRID_PRIME, seed, 0, fn->tag);
	if (err)
		return err;
	deal(g, n);
	return DTAB_MORE;
}

static u32 reference_half(const struct dtab_grid *g, const u64 *rows, u32 key)
{
	const u32 point = dtab_grid_point(key, g->chars, dtab_grid_bits(g->chars));
	struct dtab_fe value = {};
	u32 j, i;

	for (j = g->terms; j--;) {
		struct dtab_fe sum = {};

		for (i = 0; i < g->chars; i++) {
			const u64 *row = dtab_grid_row(rows, g->chars, g->terms, key, i);

			sum.lo += row[dtab_grid_place(g->terms, j)];
		}
		value = dtab_fe_mul_add(value, dtab_fe_from(point, DTAB_P61),
					dtab_fe_carry(sum, DTAB_P61), DTAB_P61);
	}
	return dtab_fe_low64(value, DTAB_P61);
}

/* The field has 61 bits, so a 64-bit hash joins two independent ones. */
static u64 reference(const struct dtab *fn, u64 key)
{
	const struct dtab_grid *g = dtab_grid_of(fn);
	u64 high = fn->info.hash_bits == 64 ? reference_half(g, g->rows + g->half, key) : 0;

	return high << 32 | reference_half(g, g->rows, key);
}

const struct dtab_family dtab_grid_family = {
	.plan = plan,
	.build = build,
	.reference = reference,
	.many = dtab_grid_many,
	.destroy = drop_scratch,
};
