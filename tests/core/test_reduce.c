// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The reduction of byte strings to keys. Its values are in test_vectors.c. */
#include <stdlib.h>
#include <string.h>

#include "core/function.h"
#include "tap.h"

#define BLOCK		DTAB_BYTES_BLOCK
#define LONGEST		(3 * BLOCK + 40)

static struct dtab_reducer reducer;
static u8 data[LONGEST];

static u64 reduce(const void *string, size_t len)
{
	return dtab_reduce(&reducer, string, len);
}

static bool all_differ(const u64 *keys, size_t n)
{
	size_t i, j;

	for (i = 0; i < n; i++)
		for (j = 0; j < i; j++)
			if (keys[i] == keys[j])
				return false;
	return true;
}

/* Every length near the edge of a word, a pair, a run or a block, and a few between. */
static size_t next_length(size_t len)
{
	if (len < 160 || (len + 20) % BLOCK < 40)
		return len + 1;
	return len + min_t(size_t, 97, BLOCK - 20 - len % BLOCK);
}

static bool trailing_zeros_matter(size_t prefix)
{
	static u64 keys[LONGEST];
	u8 string[LONGEST] = {};
	size_t len;

	memcpy(string, data, prefix);
	for (len = prefix; len < LONGEST; len++)
		keys[len] = reduce(string, len);
	return all_differ(keys + prefix, LONGEST - prefix);
}

/* Each copy ends where its allocation does, so that ASan sees a read too far. */
static bool alignment_does_not(void)
{
	size_t len, offset;
	bool ok = true;

	for (len = 0; len < LONGEST; len = next_length(len)) {
		for (offset = 1; offset <= 16; offset++) {
			u8 *copy = malloc(offset + len);

			memset(copy, offset, offset);
			memcpy(copy + offset, data, len);
			ok &= reduce(copy + offset, len) == reduce(data, len);
			free(copy);
		}
	}
	return ok;
}

static bool pieces_equal_whole(void)
{
	size_t len, cut;
	bool ok = true;

	for (len = reducer.short_below; len < LONGEST; len = next_length(len)) {
		for (cut = 0; cut <= len; cut += cut % BLOCK ? BLOCK - 16 : 16) {
			struct dtab_reduction state;

			dtab_reduce_begin(&state, len);
			dtab_reduce_more(&reducer, &state, data, cut);
			dtab_reduce_more(&reducer, &state, data + cut, len - cut);
			ok &= dtab_reduce_end(&reducer, &state) == reduce(data, len);
		}
	}
	return ok;
}

static bool every_byte_matters(void)
{
	size_t len, i;
	bool ok = true;

	for (len = 1; len < LONGEST; len = next_length(len)) {
		u64 key = reduce(data, len);

		for (i = 0; i < len; i++) {
			data[i] ^= BIT((i + len) % 8);
			ok &= reduce(data, len) != key;
			data[i] ^= BIT((i + len) % 8);
		}
	}
	return ok;
}

/* Blocks share their NH key, and sums do not see order: the key and the polynomial must. */
static bool order_matters(size_t unit)
{
	u8 swapped[LONGEST];

	memcpy(swapped, data, LONGEST);
	memcpy(swapped, data + unit, unit);
	memcpy(swapped + unit, data, unit);
	return reduce(swapped, LONGEST) != reduce(data, LONGEST);
}

/* A key that did not depend on the seed would always collide with that integer. */
static bool key_follows_seed(size_t len)
{
	static const u8 zeros[16];
	u8 seed[DTAB_SEED_BYTES] = {};
	struct dtab_reducer r = reducer;
	u64 keys[64];

	for (; seed[0] < ARRAY_SIZE(keys); seed[0]++) {
		dtab_reducer_init(&r, seed, 0);
		keys[seed[0]] = dtab_reduce(&r, zeros, len);
	}
	return all_differ(keys, ARRAY_SIZE(keys));
}

static void test_reducer(size_t short_below)
{
	static const u8 seed[DTAB_SEED_BYTES] = { 42 };
	uint64_t state = 1;
	size_t i;

	reducer.short_below = short_below;
	dtab_reducer_init(&reducer, seed, 0);
	for (i = 0; i < LONGEST; i++)
		data[i] = tap_random(&state);

	tap_ok(trailing_zeros_matter(0) && trailing_zeros_matter(5), "trailing zeros matter");
	tap_ok(alignment_does_not(), "alignment and neighbouring bytes do not matter");
	tap_ok(pieces_equal_whole(), "pieces give the key of the whole");
	tap_ok(every_byte_matters(), "every byte matters");
	tap_ok(order_matters(8) && order_matters(16) && order_matters(BLOCK),
	       "the order of words, pairs and blocks matters");
	tap_ok(key_follows_seed(0) && key_follows_seed(16), "even an empty string's key is random");
}

int main(void)
{
	test_reducer(0);
	test_reducer(DTAB_BYTES_SHORT + 1);
	return tap_done();
}
