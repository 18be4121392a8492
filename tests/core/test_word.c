// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Every tuned path of word equals its reference, and its values are drawn by rejection. */
#include "core/schemes/word/word.h"
#include "widths.h"

static void set(struct dtab *fn, u64 lowest, u64 others)
{
	for (u32 i = 0; i < fn->info.k; i++)
		dtab_word_of(fn)->coef[i] = i ? others : lowest;
	dtab_word_tune(fn);
}

/* Random values all but never carry in the last step of a reduction; p - 1 times p - 1 does. */
static bool survives_extremes(struct dtab *fn)
{
	const u64 values[] = { DTAB_WORD_PRIME - 1, DTAB_WORD_PRIME - 59, BIT_ULL(63), 1, 0 };
	bool same = true;

	for (size_t i = 0; i < ARRAY_SIZE(values) * ARRAY_SIZE(values); i++) {
		set(fn, values[i % ARRAY_SIZE(values)], values[i / ARRAY_SIZE(values)]);
		same &= batch_agrees(fn, 48);
	}
	/* At x = -1, terms of 1 cancel in pairs. */
	set(fn, 1, 1);
	return same && dtab_core_one(fn, DTAB_WORD_PRIME - 1) == fn->info.k % 2;
}

static void test_paths(u32 hash_bits)
{
	static const u32 large[] = { 99, 100, 101, 256, 1000, 4097, DTAB_MAX_K };
	struct dtab_params params = { DTAB_WORD, .hash_bits = hash_bits };
	unsigned int bad = 0;

	for (u32 i = 0; i < 70 + ARRAY_SIZE(large); i++) {
		struct dtab *fn;

		params.k = i < 70 ? i + 1 : large[i - 70];
		fn = create(params);
		bad += !agrees(fn) || (params.k <= 1000 && !survives_extremes(fn));
		dtab_destroy(fn);
	}
	tap_ok(!bad, "word with %u-bit hashes equals Horner's rule at every k, %s", hash_bits,
	       width());
}

static void test_beyond_the_prime(void)
{
	struct dtab *fn = create((struct dtab_params){ DTAB_WORD, .k = 2 });
	unsigned int equal = 0;

	for (u64 a = DTAB_WORD_PRIME; a != DTAB_WORD_GAP; a++) {
		for (u64 b = DTAB_WORD_PRIME; b != a; b++)
			equal += dtab_core_one(fn, a) == dtab_core_one(fn, b);
	}
	tap_ok(!equal, "the 59 keys from the prime on differ from each other, and from 0 to 58");
	dtab_destroy(fn);
}

/* With a limit of 5, three words in eight are rejected. */
static void test_rejection(const u8 *seed)
{
	static u64 values[8000], part[64], words[8000];
	unsigned int count[8] = {}, moved = 0, i;
	bool even = true;

	dtab_draw(values, 0, ARRAY_SIZE(values), 5, seed, 0, 1);
	for (i = 0; i < ARRAY_SIZE(values); i++)
		count[min_t(u64, values[i], 7)]++;
	/* Eleven standard deviations. Taking the words modulo 5 would give 1000 or 2000. */
	for (i = 0; i < 8; i++)
		even &= i < 5 ? count[i] > 1200 && count[i] < 2000 : !count[i];
	tap_ok(even, "%s draws are uniform below their limit", seed ? "seeded" : "fresh");
	if (!seed)
		return;

	dtab_draw(part, 128, ARRAY_SIZE(part), 5, seed, 0, 1);
	dtab_fill(words, sizeof(words), seed, 1, 0, 1);
	for (i = 0; i < ARRAY_SIZE(values); i++)
		moved += le64toh(words[i]) % 8 < 5 && values[i] != le64toh(words[i]) % 8;
	tap_ok(!moved && !memcmp(part, values + 128, sizeof(part)), "a rejection moves no other");
}

static void test_vectors_ran(void)
{
	struct dtab *fn = create((struct dtab_params){ DTAB_WORD });
	u64 keys[32] = {};

	if (has_or_skip(DTAB_AVX2, "word with AVX2"))
		tap_ok(dtab_word_many(fn, keys, keys, ARRAY_SIZE(keys), false) &&
		       keys[31] == dtab_core_reference(fn, 0) && dtab_word_of(fn)->avx512 == wide,
		       "word batches take vectors, %s", width());
	dtab_destroy(fn);
}

int main(void)
{
	test_paths(64);
	test_paths(32);
	test_beyond_the_prime();
	test_rejection((const u8 [DTAB_SEED_BYTES]) { 1 });
	test_rejection(NULL);
	test_vectors_ran();
	if (widen("word with AVX-512")) {
		test_paths(64);
		test_paths(32);
		test_vectors_ran();
	}
	return tap_done();
}
