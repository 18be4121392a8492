// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The reader of saved sketches. Whatever it accepts must be saved again as the
 * same bytes. No input would pass the checksum, so the link makes that zero.
 */
#include <assert.h>
#include <sodium.h>
#include <stdlib.h>

#include "core/sketch/sketch.h"
#include "fuzz.h"

typeof(crypto_shorthash_siphash24) __wrap_crypto_shorthash_siphash24;

int __wrap_crypto_shorthash_siphash24(u8 *hash, const u8 *data, unsigned long long len,
				      const u8 *key)
{
	memset(hash, 0, sizeof(u64));
	return 0;
}

static void try(const u8 *data, size_t size)
{
	struct dtab_interval interval;
	struct dtab_distinct *distinct;
	struct dtab_counts *counts;
	u8 *again = malloc(size);
	const char *why = NULL;

	if (dtab_distinct_load(NULL, data, size, &distinct, &why)) {
		assert(why && !distinct);
	} else {
		assert(!dtab_distinct_merge(distinct, distinct, NULL));
		assert(!dtab_distinct_save(distinct, again, size) && !memcmp(again, data, size));
		assert(!dtab_distinct_interval(distinct, 0.01, &interval));
		assert(interval.low <= interval.high && interval.risk > 0 && interval.risk <= 1);
	}
	if (!dtab_counts_load(NULL, data, size, &counts, NULL)) {
		assert(!dtab_counts_save(counts, again, size) && !memcmp(again, data, size));
		assert(!dtab_counts_merge(counts, counts, NULL));
	}
	dtab_distinct_destroy(distinct);
	dtab_counts_destroy(counts);
	free(again);
}

/* The input is tried as it is, and then as the varying bytes of a head and as a body. */
int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	static const u8 start[] = { 0x89, 'd', 't', 'a', 'b', 's', '\r', '\n', 2 };
	static const u8 varying[] = { 12, 24, 28, 32, 40, 47 };
	size_t i, len;
	u8 *built;

	try(data, size);
	if (size < sizeof(varying))
		return 0;
	len = DTAB_SKETCH_HEAD_BYTES + (size - sizeof(varying)) / 8 * 8 + sizeof(u64);
	built = memcpy(calloc(len, 1), start, sizeof(start));
	for (i = 0; i < sizeof(varying); i++)
		built[varying[i]] = data[i];
	memcpy(dtab_saved_word(built, 0), data + i, len - DTAB_SKETCH_HEAD_BYTES - sizeof(u64));
	try(built, len);
	free(built);
	return 0;
}
