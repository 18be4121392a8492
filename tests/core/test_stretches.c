// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Vector code is cut into stretches of bounded work, whatever k is.
 *
 * Nothing is timed, and dtab's own account of its work is not trusted. Instead the
 * compiler makes the vector code count the basic blocks that it runs. A stretch
 * that ran a tenth of a batch's blocks is taken to have done a tenth of its terms.
 */
#include "tools/bench/stretch/watch.h"
#include "processor.h"

/* At about half a nanosecond each. */
#define MOST_TERMS	40000

static u64 blocks;

/* The compiler calls this in each basic block. */
typeof(void (void)) __sanitizer_cov_trace_pc;

void __sanitizer_cov_trace_pc(void)
{
	blocks++;
}

static u64 watch_meter(void)
{
	return blocks;
}

static void test(u32 scheme, u32 key_bits, u32 k)
{
	const struct dtab_params params = { scheme, DTAB_SEEDED, key_bits, .k = k };
	/* Some keys are left over, however many a path takes at once. */
	const size_t n = k > 2000 ? 63 : WATCH_KEYS - 1;
	u64 all = 0, longest = 0;
	struct dtab *fn;

	if (!has_or_skip(scheme == DTAB_CLMUL ? DTAB_CLMUL128 : DTAB_AVX2,
			 dtab_scheme_name(scheme)))
		return;
	if (dtab_create(&params, &fn, NULL))
		abort();
	watch_batch(fn, n);
	for (size_t i = 0; i < stretches; i++) {
		all += stretch_length[i];
		longest = max(longest, stretch_length[i]);
	}
	if (tap_ok(all, "%s takes vectors for keys of %u bits at k=%u", dtab_scheme_name(scheme),
		   key_bits, k)) {
		unsigned long long terms = longest * n * (fn->info.lookups ?: k) / all;

		tap_ok(terms <= MOST_TERMS, "and the longest of %zu stretches has %llu terms",
		       stretches, terms);
	}
	dtab_destroy(fn);
}

int main(void)
{
	static const u32 ks[] = { 20, 100, 1025, 1026, 8191, 8200, 30011, DTAB_MAX_K };
	static const u32 grid_ks[] = { 100, 5000, DTAB_MAX_K };

	for (size_t i = 0; i < ARRAY_SIZE(ks); i++) {
		test(DTAB_POLY, 32, ks[i]);
		test(DTAB_POLY, 64, ks[i]);
		test(DTAB_WORD, 64, ks[i]);
		test(DTAB_CLMUL, 64, ks[i]);
	}
	for (size_t i = 0; i < ARRAY_SIZE(grid_ks); i++)
		test(DTAB_GRID, 32, grid_ks[i]);
	return tap_done();
}
