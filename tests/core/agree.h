/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Holds a function's calls and batches equal to its reference, on awkward keys. */
#ifndef _DTAB_AGREE_H
#define _DTAB_AGREE_H

#include <stdlib.h>
#include <dtab/dtab.h>

#include "core/function.h"
#include "processor.h"

#define MAX_BATCH	70

static u64 rng = 1;

static u32 between(u32 least, u32 most)
{
	return least + tap_random(&rng) % (most - least + 1);
}

/* Mostly random, but often with characters that are all zeros or all ones. */
static u64 some_key(u32 bits)
{
	u64 key = tap_random(&rng), run = U64_MAX << between(0, 63);

	switch (between(0, 8)) {
	case 0:
		key = 0;
		break;
	case 1:
		key = U64_MAX;
		break;
	case 2:
		key &= run;
		break;
	case 3:
		key |= ~run;
		break;
	case 4:
		key = U64_MAX - between(0, 70);
		break;
	}
	return bits == 32 ? (u32)key : key;
}

/* The arrays are of the exact size, so that ASan sees a step past either. */
static bool batch_agrees(const struct dtab *fn, size_t n)
{
	const u32 key_bits = fn->info.key_bits, hash_bits = fn->info.hash_bits;
	void *keys = calloc(n, key_bits / 8), *hashes = calloc(n, hash_bits / 8);
	bool same = true;
	size_t i;

	for (i = 0; i < n; i++)
		dtab_put(keys, i, key_bits, some_key(key_bits));
	dtab_core_batch(fn, keys, hashes, n);
	for (i = 0; i < n; i++) {
		u64 key = dtab_get(keys, i, key_bits), want = dtab_core_reference(fn, key);

		same &= dtab_get(hashes, i, hash_bits) == want && dtab_core_one(fn, key) == want &&
			dtab_direct_one(fn, key) == want;
	}
	if (key_bits == hash_bits) {
		dtab_core_batch(fn, keys, keys, n);
		same &= !memcmp(keys, hashes, n * key_bits / 8);
	}
	free(keys);
	free(hashes);
	return same;
}

static bool agrees(const struct dtab *fn)
{
	static const size_t lengths[] = { 0, 1, 7, 16, 17 };
	bool same = batch_agrees(fn, between(18, MAX_BATCH));
	size_t i;

	for (i = 0; i < ARRAY_SIZE(lengths); i++)
		same &= batch_agrees(fn, lengths[i]);
	return same;
}

static struct dtab *create(struct dtab_params params)
{
	struct dtab *fn;
	const char *why;

	params.flags = DTAB_SEEDED;
	put_unaligned_le64(tap_random(&rng), params.seed);
	if (dtab_create(&params, &fn, &why)) {
		printf("Bail out! %s\n", why);
		exit(1);
	}
	return fn;
}

#endif /* _DTAB_AGREE_H */
