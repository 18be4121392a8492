// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The scheme clmul: a random monic polynomial of degree k over GF(2^64),
 *
 *	hash(x) = x^k + a[k-1] x^(k-1) + ... + a[0]
 *
 * Bit i of a word is the coefficient of z^i, modulo z^64 + z^4 + z^3 + z + 1. So
 * every word is an element, a sum is an XOR, and a product is a carry-less
 * multiplication. Any k keys get exactly independent and uniform values.
 */
#include "clmul.h"

/* The size is the same with or without vectors, so that a memory cap means the same everywhere. */
static int plan(const struct dtab_params *req, struct dtab_plan *plan, const char **why)
{
	const struct dtab_clmul_path *path = dtab_clmul_best_path();
	struct dtab_info *info = &plan->info;

	info->table_bytes = (dtab_clmul_block_words(info->k) + 2 * info->k) * sizeof(u64);
	plan->tag = dtab_own_tag(info, info->k);
	plan->needs = "carry-less multiplication";
	plan->lacks = !DTAB_FREE_VECTORS || !path;
	plan->time = plan->lacks ? 80 * info->k : 55 + path->ten_terms * info->k / 10;
	return 0;
}

static int build(struct dtab *fn, const u8 *seed, struct dtab_budget *budget)
{
	int err = dtab_memory_alloc(&fn->memory, fn->info.table_bytes, budget);
	struct dtab_clmul *c = dtab_clmul_of(fn);
	const u32 k = fn->info.k;
	u64 *a;
	u32 i;

	if (err)
		return err;
	c->blocks = fn->memory.start;
	c->constants = c->blocks + dtab_clmul_block_words(k);
	c->mask = dtab_cut(fn, U64_MAX);
	fn->reducer.short_below = DTAB_BYTES_SHORT + 1;

	a = dtab_clmul_coefficients(fn);
	err = dtab_fill(a, k * sizeof(u64), seed, 1, 0, fn->tag);
	if (err)
		return err;
	for (i = 0; i < k; i++)
		a[i] = get_unaligned_le64(&a[i]);
	return dtab_clmul_tune(fn, dtab_clmul_best_path());
}

/* The product, a bit of @b at a time. */
static u64 times(u64 a, u64 b)
{
	u64 sum = 0;

	for (; b; b >>= 1) {
		sum ^= a & -(b & 1);
		a = a << 1 ^ (DTAB_CLMUL_WRAP & -(a >> 63));
	}
	return sum;
}

/* Horner's rule. */
static u64 reference(const struct dtab *fn, u64 key)
{
	const u64 *a = dtab_clmul_coefficients(fn);
	u64 value = 1;
	u32 i;

	for (i = fn->info.k; i--;)
		value = times(value, key) ^ a[i];
	return dtab_cut(fn, value);
}

const struct dtab_family dtab_clmul_family = {
	.plan = plan,
	.build = build,
	.reference = reference,
	.many = dtab_clmul_many,
};
