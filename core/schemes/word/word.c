// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The scheme word: a random polynomial of degree k - 1 modulo 2^64 - 59, the
 * largest prime in a word, so that a term is one multiplication. The 59 keys
 * that are not in the field each have a random value of their own.
 */
#include "word.h"

#define DRAW_WORDS	4096U

static u32 padded(u32 k)
{
	return k + DTAB_WORD_MAX_BLOCK;
}

/* The size is the same with or without vectors, so that a memory cap means the same everywhere. */
static int plan(const struct dtab_params *req, struct dtab_plan *plan, const char **why)
{
	struct dtab_info *info = &plan->info;

	info->table_bytes = DTAB_WORD_GAP * sizeof(u64) +
			    padded(info->k) * (sizeof(u64) + sizeof(union dtab_word_term));
	plan->tag = dtab_own_tag(info, info->k);
	plan->time = 30 + 7 * info->k;
	return 0;
}

static int build(struct dtab *fn, const u8 *seed, struct dtab_budget *budget)
{
	int err = dtab_memory_alloc(&fn->memory, fn->info.table_bytes, budget);
	struct dtab_word *w = dtab_word_of(fn);
	const u32 k = fn->info.k;
	u32 done, n;

	if (err)
		return err;
	w->coef = fn->memory.start;
	w->beyond = w->coef + padded(k);
	w->term = (union dtab_word_term *)(w->beyond + DTAB_WORD_GAP);
	w->mask = dtab_cut(fn, U64_MAX);
	fn->reducer.short_below = DTAB_BYTES_SHORT + 1;

	memset(w->coef + k, 0, DTAB_WORD_MAX_BLOCK * sizeof(u64));
	err = dtab_draw(w->beyond, 0, DTAB_WORD_GAP, DTAB_WORD_PRIME, seed, 1, fn->tag);
	for (done = 0; done < k && !err; done += n) {
		n = min(k - done, DRAW_WORDS);
		err = dtab_draw(w->coef + done, done, n, DTAB_WORD_PRIME, seed, 0, fn->tag) ?:
		      dtab_yield();
	}
	if (!err)
		dtab_word_tune(fn);
	return err;
}

/* Horner's rule. It takes 2^64 for 59 until nothing is left to take. */
static u64 reference(const struct dtab *fn, u64 key)
{
	const struct dtab_word *w = dtab_word_of(fn);
	u64 value = 0;
	u32 i;

	if (key >= DTAB_WORD_PRIME)
		return dtab_cut(fn, w->beyond[key - DTAB_WORD_PRIME]);
	for (i = fn->info.k; i--;) {
		struct dtab_wide sum = { w->coef[i] };

		dtab_wide_mac(&sum, value, key);
		while (sum.hi) {
			value = sum.hi;
			sum.hi = 0;
			dtab_wide_mac(&sum, value, DTAB_WORD_GAP);
		}
		value = sum.lo < DTAB_WORD_PRIME ? sum.lo : sum.lo - DTAB_WORD_PRIME;
	}
	return dtab_cut(fn, value);
}

const struct dtab_family dtab_word_family = {
	.plan = plan,
	.build = build,
	.reference = reference,
	.many = dtab_word_many,
};
