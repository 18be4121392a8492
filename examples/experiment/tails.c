// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * What a hash function's independence is worth on structured keys. For each
 * seed, key set and function, this prints a CSV line: how many of the keys a
 * 1-in-16 sampler keeps, and the probes to insert them all into a linear-probing
 * table that ends half full. Both take the top bits of the hash.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <linux/hash.h>
#include <linux/jhash.h>
#include <dtab/dtab.h>

#define KEYS		4096
#define SLOT_BITS	13
#define SAMPLE_BITS	4
#define NET_10		0x0a000000

enum key_set { RANGE, SUBNETS, PAGES, SETS };
enum hash { HASH_32, MULTIPLY_SHIFT, JHASH, SIMPLE, DOUBLE32, COMPACT32, RANDOM, HASHES };

static const char *const set_names[] = { "range", "subnets", "pages" };
static const char *const hash_names[] = {
	"hash_32", "multiply-shift", "jhash", "simple", "double32", "compact32", "random"
};

/* One draw of every function. */
struct draw {
	u64 multiplier, addend;
	u32 salt;
	struct dtab *simple, *double32, *compact32;
};

static u32 key_of(enum key_set set, u32 i)
{
	if (set == SUBNETS)
		return NET_10 | i / 256 << 16 | i / 16 % 16 << 8 | i % 16;
	return set == RANGE ? NET_10 + i : i * 4096;
}

static u32 hash_of(enum hash hash, const struct draw *d, u32 key)
{
	switch (hash) {
	case HASH_32:
		return hash_32(key ^ d->salt, 32);
	case MULTIPLY_SHIFT:
		return (d->multiplier * key + d->addend) >> 32;
	case JHASH:
		return jhash_1word(key, d->salt);
	case SIMPLE:
		return dtab_eval32(d->simple, key);
	default:
		return dtab_eval32(hash == DOUBLE32 ? d->double32 : d->compact32, key);
	}
}

static void hash_set(enum hash hash, const struct draw *d, enum key_set set, u32 hashes[KEYS])
{
	u32 i;

	if (hash != RANDOM) {
		for (i = 0; i < KEYS; i++)
			hashes[i] = hash_of(hash, d, key_of(set, i));
	} else if (getrandom(hashes, KEYS * sizeof(u32), 0) != KEYS * sizeof(u32)) {
		perror("tails: getrandom");
		exit(1);
	}
}

static u32 sampled(const u32 hashes[KEYS])
{
	u32 count = 0, i;

	for (i = 0; i < KEYS; i++)
		count += !(hashes[i] >> (32 - SAMPLE_BITS));
	return count;
}

static u32 probes(const u32 hashes[KEYS])
{
	bool taken[1 << SLOT_BITS] = {};
	u32 count = KEYS, slot, i;

	for (i = 0; i < KEYS; i++) {
		for (slot = hashes[i] >> (32 - SLOT_BITS); taken[slot]; count++)
			slot = (slot + 1) % sizeof(taken);
		taken[slot] = true;
	}
	return count;
}

static struct dtab *create(u32 scheme, u32 hash_bits, u32 seed)
{
	struct dtab_params params = {
		.scheme = scheme, .flags = DTAB_SEEDED, .hash_bits = hash_bits,
		.seed = { seed, seed >> 8, seed >> 16, seed >> 24 },
	};
	const char *why;
	struct dtab *fn;

	if (dtab_create(&params, &fn, &why)) {
		fprintf(stderr, "tails: %s\n", why);
		exit(1);
	}
	return fn;
}

static void run(u32 seed)
{
	struct dtab *words = create(DTAB_POLY, 64, seed);
	struct draw d = {
		dtab_eval32(words, 0), dtab_eval32(words, 1), dtab_eval32(words, 2),
		create(DTAB_SIMPLE, 32, seed), create(DTAB_DOUBLE32, 32, seed),
		create(DTAB_COMPACT32, 32, seed),
	};
	u32 hashes[KEYS];
	int set, hash;

	for (set = 0; set < SETS; set++) {
		for (hash = 0; hash < HASHES; hash++) {
			hash_set(hash, &d, set, hashes);
			printf("%s,%s,%u,%u\n", set_names[set], hash_names[hash], sampled(hashes),
			       probes(hashes));
		}
	}
	dtab_destroy(d.compact32);
	dtab_destroy(d.double32);
	dtab_destroy(d.simple);
	dtab_destroy(words);
}

int main(int argc, char **argv)
{
	struct dtab *keepers[2];
	int seeds, seed;
	char extra;

	if (argc != 2 || sscanf(argv[1], "%9d%c", &seeds, &extra) != 1 || seeds < 1) {
		fputs("usage: tails SEEDS\n", stderr);
		return 2;
	}
	/* While one function of a scheme lives, the next costs only its second level. */
	keepers[0] = create(DTAB_DOUBLE32, 32, 0);
	keepers[1] = create(DTAB_COMPACT32, 32, 0);
	puts("keys,hash,sampled,probes");
	for (seed = 1; seed <= seeds; seed++)
		run(seed);
	dtab_destroy(keepers[0]);
	dtab_destroy(keepers[1]);
	return ferror(stdout) || fclose(stdout);
}
