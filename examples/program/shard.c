// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Deals the names on the command line out to 16 shards. The function is
 * seeded, so every machine agrees on where a name belongs. Anyone who knows the
 * seed can crowd one shard, so a real program takes its own from "dtab seed".
 */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <dtab/dtab.h>
#include <dtab/range.h>

#define SHARDS	16

int main(int argc, char **argv)
{
	/* The function of "dtab hash --scheme poly --seed 42 --keys lines". */
	const struct dtab_params params = {
		.scheme = DTAB_POLY,
		.key_bits = 64,
		.k = 100,
		.flags = DTAB_SEEDED,
		.seed = { 42 },
	};
	const char *why;
	struct dtab *fn;
	uint64_t hash;
	int i;

	if (dtab_create(&params, &fn, &why)) {
		fprintf(stderr, "shard: %s\n", why);
		return 1;
	}
	for (i = 1; i < argc; i++) {
		/* It fails only on a function for 32-bit keys. */
		dtab_eval_bytes(fn, argv[i], strlen(argv[i]), &hash);
		printf("%016" PRIx64 " %2u %s\n", hash, dtab_bucket(hash, 64, SHARDS), argv[i]);
	}
	dtab_destroy(fn);
	return fflush(stdout) != 0;
}
