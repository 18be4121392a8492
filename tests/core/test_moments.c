// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Over a set of keys, add up +1 or -1 by one bit of each hash. Under a
 * k-independent function the first k moments of that sum are those of coin
 * tosses, whatever the set. Each bit of each seed gives one sample.
 *
 * With the argument "all" it also runs the schemes whose tables are large.
 */
#include <math.h>
#include <string.h>
#include <dtab/dtab.h>

#include "core/function.h"
#include "tap.h"

#define KEYS		512
#define SAMPLES		2048
#define MOMENTS		6
#define LIMIT		5.0	/* standard errors */

enum key_set { DENSE, PRODUCT, CUBE, STRIDE, SETS };

static const char *const set_names[] = { "dense", "product", "cube", "stride" };

static u64 key_of(enum key_set set, u64 i, u32 key_bits)
{
	switch (set) {
	case DENSE:
		return i;
	case PRODUCT:
		return i % 16 | i / 16 << key_bits / 2;
	case CUBE:
		return i % 4 | i / 4 % 4 << 8 | i / 16 % 4 << 16 | i / 64 << (key_bits - 8);
	default:
		return i * 4096;
	}
}

/* The mean of the @power of a sum of KEYS fair signs. */
static double ideal(int power)
{
	double chance = exp2(-KEYS), mean = 0;
	int heads;

	for (heads = 0; heads <= KEYS; heads++) {
		mean += chance * pow(2 * heads - KEYS, power);
		chance *= (double)(KEYS - heads) / (heads + 1);
	}
	return mean;
}

static void sample(const struct dtab *fn, enum key_set set, double sums[MOMENTS + 1])
{
	int signs[64] = {}, power;
	u32 i, bit;

	for (i = 0; i < KEYS; i++) {
		u64 hash = dtab_core_one(fn, key_of(set, i, fn->info.key_bits));

		for (bit = 0; bit < fn->info.hash_bits; bit++)
			signs[bit] += hash >> bit & 1 ? 1 : -1;
	}
	for (bit = 0; bit < fn->info.hash_bits; bit++)
		for (power = 1; power <= MOMENTS; power++)
			sums[power] += pow(signs[bit], power);
}

/* The furthest that one of the moments lies from the ideal, in standard errors. */
static double deviation(const double sums[MOMENTS + 1])
{
	double worst = 0;
	int power;

	for (power = 1; power <= MOMENTS; power++) {
		double mean = ideal(power);
		double error = sqrt((ideal(2 * power) - mean * mean) / SAMPLES);

		worst = fmax(worst, fabs(sums[power] / SAMPLES - mean) / error);
	}
	return worst;
}

static void test_scheme(struct dtab_params params)
{
	const char *name = dtab_scheme_name(params.scheme), *why;
	bool weak = params.scheme == DTAB_SIMPLE;
	double sums[SETS][MOMENTS + 1] = {};
	struct dtab *fn = NULL, *last;
	u32 samples, set;

	params.flags = DTAB_SEEDED;
	for (samples = 0; samples < SAMPLES; samples += fn->info.hash_bits) {
		/* The last function keeps the shared levels alive. */
		last = fn;
		params.seed[0]++;
		if (dtab_create(&params, &fn, &why))
			tap_ok(false, "%s: %s", name, why);
		dtab_destroy(last);
		if (!fn)
			return;
		for (set = 0; set < SETS; set++)
			sample(fn, set, sums[set]);
	}
	for (set = 0; set < SETS; set++)
		tap_ok((deviation(sums[set]) > LIMIT) == weak,
		       "%s, %u-bit keys, %s: %s (4th moment %.2f of the ideal; worst %.1f errors)",
		       name, fn->info.key_bits, set_names[set], weak ? "rejected" : "accepted",
		       sums[set][4] / SAMPLES / ideal(4), deviation(sums[set]));
	dtab_destroy(fn);
}

int main(int argc, char **argv)
{
	static const struct dtab_params quick[] = {
		{ .scheme = DTAB_SIMPLE },
		{ .scheme = DTAB_SIMPLE, .key_bits = 64 },
		{ .scheme = DTAB_COMPACT32 },
		{ .scheme = DTAB_COMPACT32, .hash_bits = 64 },
		{ .scheme = DTAB_DOUBLE32 },
		{ .scheme = DTAB_DOUBLE, .hash_bits = 64, .k = 16, .shape = { 3, 11, 13, 27 } },
		{ .scheme = DTAB_DOUBLE, .k = 8, .shape = { 5, 13, 15, 39 } },
		{ .scheme = DTAB_RECURSIVE, .hash_bits = 64 },
		{ .scheme = DTAB_POLY },
		{ .scheme = DTAB_POLY, .key_bits = 64 },
		{ .scheme = DTAB_GRID },
		{ .scheme = DTAB_GRID, .hash_bits = 64, .k = 2 * MOMENTS },
		{ .scheme = DTAB_WORD },
		{ .scheme = DTAB_WORD, .hash_bits = 32, .k = 2 * MOMENTS },
		{ .scheme = DTAB_CLMUL },
		{ .scheme = DTAB_CLMUL, .hash_bits = 32, .k = 2 * MOMENTS },
	}, large[] = {
		{ .scheme = DTAB_DOUBLE64 },
		{ .scheme = DTAB_TRIPLE64 },
		{ .scheme = DTAB_RECURSIVE, .key_bits = 64 },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(quick); i++)
		test_scheme(quick[i]);
	for (i = 0; argc > 1 && !strcmp(argv[1], "all") && i < ARRAY_SIZE(large); i++)
		test_scheme(large[i]);
	return tap_done();
}
