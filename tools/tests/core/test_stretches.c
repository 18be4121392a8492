// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Vector code is cut into stretches of bounded work, whatever k is. Nothing is timed. */
#include "../../bench/stretch/watch.h"
#include "tap.h"

/* At about half a nanosecond each. */
#define MOST_TERMS	65536

static void test(u32 scheme, u32 key_bits, u32 k)
{
	const struct dtab_params params = { scheme, DTAB_SEEDED, key_bits, .k = k };
	size_t n = k > 1000 ? 64 : WATCH_KEYS;
	struct dtab *fn;

	if (dtab_create(&params, &fn, NULL))
		abort();
	watch_batch(fn, n);
	if (stretches)
		tap_ok(n * (fn->info.lookups ?: k) / stretches <= MOST_TERMS,
		       "%s: %zu keys of %u bits at k=%u take %zu stretches",
		       dtab_scheme_name(scheme), n, key_bits, k, stretches);
	else
		tap_skip("stretches are short", "no vector path on this machine");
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
