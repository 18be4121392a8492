// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The intervals cover the truth as often as they promise, over many seeds and on
 * structured keys. Each test is also run on a function that is weaker than the
 * sketch is told, and must then fail.
 */
#include "common.h"

#define SEEDS	1500
#define KEYS	4096

static u64 keys[KEYS], hashes[KEYS];

enum set { RUN, STRIDE, CUBE, SETS };

static const char *const set_names[] = { "consecutive", "evenly spaced", "a cube of bits" };

static void make_keys(enum set set)
{
	for (u64 i = 0; i < KEYS; i++) {
		keys[i] = set == RUN ? i : set == STRIDE ? i * 0x100000001ULL : 0;
		for (u32 bit = 0; set == CUBE && bit < 12; bit++)
			keys[i] |= (i >> bit & 1) << 5 * bit;
	}
}

/* Hashes the keys by a function of independence @k, which claims to have @claimed. */
static struct dtab_info hash_keys(u32 scheme, u32 k, u32 claimed, u64 seed)
{
	struct dtab *fn = function(scheme, k, seed);
	struct dtab_info info = *dtab_describe(fn);

	dtab_eval_batch(fn, keys, hashes, KEYS);
	dtab_destroy(fn);
	info.k = claimed;
	return info;
}

static bool distinct_misses(const struct dtab_info *info, double risk)
{
	struct dtab_distinct *sketch;
	struct dtab_interval i;

	must(!dtab_distinct_create_for(info, 0, 64, &sketch, NULL));
	dtab_distinct_add_hashes(sketch, hashes, KEYS);
	must(!dtab_distinct_interval(sketch, risk, &i));
	dtab_distinct_destroy(sketch);
	return KEYS < i.low || KEYS > i.high;
}

/* The first key is absent, and the next few are heavy. All rows must hit one for a miss. */
static bool counts_miss(const struct dtab_info *info, double risk)
{
	const u64 *counters;
	struct dtab_counts *sketch;
	struct dtab_interval i;
	u64 least = U64_MAX;

	must(!dtab_counts_create_for(info, 0, 4, 5, &sketch, NULL));
	dtab_counts_add_hashes(sketch, hashes + 1, NULL, 3);
	counters = counters_of(sketch);
	for (u32 row = 0; row < 4; row++)
		least = min(least, counters[row * 32 + (hashes[0] >> 5 * row) % 32]);
	must(!dtab_counts_interval(sketch, least, risk, &i));
	dtab_counts_destroy(sketch);
	return i.low > 0;
}

/* An honest sketch misses more than @allowed times with a chance below 10^-4. */
static void test(const char *name, bool (*misses)(const struct dtab_info *info, double risk),
		 double risk, u32 allowed, u32 scheme, u32 k, u32 claimed, enum set set)
{
	u32 missed = 0;

	make_keys(set);
	for (u64 seed = 0; seed < SEEDS; seed++) {
		const struct dtab_info info = hash_keys(scheme, k, claimed, seed);

		missed += misses(&info, risk);
	}
	tap_ok((missed > allowed) == (k < claimed),
	       "%s by %s at k=%u, taken for %u, keys %s: %u of %d miss at a risk of %g", name,
	       dtab_scheme_name(scheme), k, claimed, set_names[set], missed, SEEDS, risk);
}

int main(void)
{
	for (enum set set = RUN; set < SETS; set++) {
		test("distinct", distinct_misses, 1e-3, 8, DTAB_CLMUL, 16, 16, set);
		test("distinct", distinct_misses, 1e-3, 8, DTAB_WORD, 8, 8, set);
		test("distinct", distinct_misses, 0.1, 195, DTAB_WORD, 2, 2, set);
		test("counts", counts_miss, 1e-4, 3, DTAB_WORD, 5, 5, set);
	}
	test("distinct", distinct_misses, 1e-8, 0, DTAB_WORD, 64, 64, RUN);
	test("distinct", distinct_misses, 1e-8, 0, DTAB_WORD, 2, 64, RUN);
	test("distinct", distinct_misses, 1e-3, 8, DTAB_CLMUL, 2, 16, CUBE);
	test("counts", counts_miss, 1e-4, 3, DTAB_CLMUL, 1, 5, CUBE);
	return tap_done();
}
