// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Every tuned path of grid equals its reference, and its plans keep their promises. */
#include "agree.h"
#include "core/schemes/grid/grid.h"

static void fill(struct dtab *fn, u64 value)
{
	for (size_t i = 0; i < fn->info.table_bytes / sizeof(u64); i++)
		dtab_grid_of(fn)->rows[i] = value;
}

/* The largest coefficients take the sums to their limits, and the others the last reduction. */
static bool survives_extremes(struct dtab *fn)
{
	const struct dtab_grid *g = dtab_grid_of(fn);
	const u64 values[] = { DTAB_GRID_PRIME - 1, DTAB_GRID_PRIME - BIT_ULL(32) - 1, U32_MAX, 0 };
	bool same = true;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(values); i++) {
		fill(fn, values[i]);
		same &= batch_agrees(fn, 100);
	}
	/* Constant terms that add up to p - 1, p and p + 1. */
	for (i = 0; i < 3; i++) {
		for (u32 row = 0; row < 2U << dtab_grid_bits(g->chars); row++)
			g->rows[row * g->terms] = row >> dtab_grid_bits(g->chars) ? i :
						  DTAB_GRID_PRIME - 1;
		same &= batch_agrees(fn, 20) && (u32)dtab_core_one(fn, 7) == (i ? i - 1 : ~1U);
	}
	return same;
}

/* Each t up to @most, under the cap that gives @chars. */
static void test_paths(u32 chars, u32 hash_bits, u32 most)
{
	struct dtab_params params = { DTAB_GRID, .hash_bits = hash_bits, .k = 1 };
	unsigned int shapes = 0, bad = 0;
	struct dtab_info info;
	struct dtab *fn;

	for (; params.k <= most; params.k = info.k + 1) {
		params.max_bytes = 0;
		dtab_check(&params, &info, NULL);
		params.max_bytes = chars == 4 ? info.table_bytes - 1 : 0;
		fn = create(params);
		info = fn->info;
		bad += info.shape.chars != chars || !agrees(fn) || !survives_extremes(fn);
		shapes++;
		dtab_destroy(fn);
	}
	tap_ok(!bad, "%u shapes with c=%u and %u-bit hashes equal the reference", shapes, chars,
	       hash_bits);
}

static void test_large(struct dtab_params params, u32 chars)
{
	struct dtab *fn = create(params);

	tap_ok(fn->info.shape.chars == chars && fn->info.k >= params.k && batch_agrees(fn, 19) &&
	       (fn->info.table_bytes > SZ_32M || survives_extremes(fn)),
	       "so does c=%u, t=%u", chars, fn->info.shape.derived);
	dtab_destroy(fn);
}

/* Asking again for the k that was reached must give the same function. */
static void test_plans(void)
{
	struct dtab_params params = { DTAB_GRID };
	struct dtab_info info, again;
	unsigned int bad = 0;

	for (u32 k = 1; k <= DTAB_MAX_K; k += 1 + k / 300) {
		params.k = k == 65535 ? DTAB_MAX_K : k;
		params.max_bytes = between(0, 1) ? 0 : BIT_ULL(between(26, 30));
		bad += dtab_check(&params, &info, NULL) || info.k < k ||
		       info.k > dtab_grid_k(info.shape.chars, info.shape.derived);
		params.k = info.k;
		bad += dtab_check(&params, &again, NULL) || memcmp(&info, &again, sizeof(info));
	}
	tap_ok(!bad, "every k is reached, and what is reached names the same function");
	params = (struct dtab_params){ DTAB_GRID };
	tap_ok(!dtab_check(&params, &info, NULL) && info.k == 104 && info.table_bytes <= SZ_1M,
	       "k=100 takes at most 1 MiB");
}

static void test_vectors_ran(void)
{
	struct dtab *fn = create((struct dtab_params){ DTAB_GRID });
	u32 keys[32] = {};

	if (has_or_skip(DTAB_AVX2, "grid with AVX2"))
		tap_ok(DTAB_HAVE_AVX2 &&
		       dtab_grid_avx2_many(fn, keys, keys, ARRAY_SIZE(keys), false) &&
		       keys[31] == dtab_core_reference(fn, 0), "grid batches take the AVX2 path");
	dtab_destroy(fn);
}

int main(void)
{
	test_paths(3, 32, 400);
	test_paths(3, 64, 120);
	test_paths(4, 32, 130);
	test_paths(4, 64, 30);
	test_large((struct dtab_params){ DTAB_GRID, .k = 3000 }, 3);
	test_large((struct dtab_params){ DTAB_GRID, .k = 8421, .max_bytes = 100 * SZ_1M }, 2);
	test_large((struct dtab_params){ DTAB_GRID, .k = DTAB_MAX_K }, 3);
	test_large((struct dtab_params){ DTAB_GRID, .k = DTAB_MAX_K, .max_bytes = SZ_32M }, 4);
	test_plans();
	test_vectors_ran();
	return tap_done();
}
