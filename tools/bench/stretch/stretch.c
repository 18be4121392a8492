// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The longest stretch of vector code in a batch, timed in a program because UML
 * has no vector paths. The output is lines "name nanoseconds 1", one a round.
 */
#include <err.h>
#include <inttypes.h>
#include <stdio.h>
#include <time.h>

#include "watch.h"

#define REPEATS	3

static const struct dtab_params kinds[] = {
	{ .scheme = DTAB_POLY, .key_bits = 32 },
	{ .scheme = DTAB_POLY, .key_bits = 64 },
	{ .scheme = DTAB_GRID, .key_bits = 32 },
	{ .scheme = DTAB_WORD, .key_bits = 64 },
	{ .scheme = DTAB_CLMUL, .key_bits = 64 },
};

static const u32 sweep[] = { 100, 1000, DTAB_MAX_K };

static u64 watch_meter(void)
{
	struct timespec t;

	clock_gettime(CLOCK_MONOTONIC, &t);
	return t.tv_sec * 1000000000ULL + t.tv_nsec;
}

/* An interrupt lengthens some stretch of any batch, so each counts with its best time. */
static u64 longest(const struct dtab *fn)
{
	static u64 best[WATCH_STRETCHES];
	u64 most = 0;
	size_t i;

	for (int repeat = 0; repeat < REPEATS; repeat++) {
		watch_batch(fn, fn->info.k > 1000 ? 64 : WATCH_KEYS);
		for (i = 0; i < stretches; i++)
			best[i] = repeat ? min(best[i], stretch_length[i]) : stretch_length[i];
	}
	for (i = 0; i < stretches; i++)
		most = max(most, best[i]);
	return most;
}

int main(int argc, char **argv)
{
	int rounds = argc == 2 ? atoi(argv[1]) : 0;
	const char *why;
	struct dtab *fn;

	if (rounds < 1)
		errx(2, "usage: stretch ROUNDS");
	for (size_t i = 0; i < ARRAY_SIZE(kinds) * ARRAY_SIZE(sweep); i++) {
		struct dtab_params params = kinds[i / ARRAY_SIZE(sweep)];

		params.k = sweep[i % ARRAY_SIZE(sweep)];
		if (dtab_create(&params, &fn, &why))
			errx(1, "%s", why);
		for (int round = 0; round < rounds; round++) {
			u64 ns = longest(fn);

			if (ns)
				printf("k%u/longest/%s-%u %" PRIu64 " 1\n", params.k,
				       dtab_scheme_name(params.scheme), params.key_bits, ns);
		}
		dtab_destroy(fn);
	}
	return 0;
}
