// SPDX-License-Identifier: GPL-2.0 OR MIT
/* What docs/salts.md promises of <dtab/salt.h>: counted exactly, and then over many salts. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/salt.h"
#include "tap.h"

typedef u32 salted_fn(const void *data, size_t len, const struct dtab_salt *salt);

static u64 state = 1;

static void draw(struct dtab_salt *salt)
{
	for (size_t i = 0; i < sizeof(*salt) / sizeof(u64); i++)
		((u64 *)salt)[i] = tap_random(&state);
	dtab_salt_trim(salt);
}

/*
 * The shipped code, on words of 2 bits. Only the top 3 bits of the salt's numbers
 * vary, through all their values, above low bits that are random and fixed. The
 * proof then makes the top 2 bits of the hash exactly 2-independent, as long as
 * no two lengths differ by a multiple of 4.
 */
#define TINY_BITS	3
#define TINY_SALTS	BIT(5 * TINY_BITS)
#define TINY_INPUTS	(4 + 16 + 64 + 64)

/* For each input and value of its hash, the set of salts that give it. */
static u64 gives[TINY_INPUTS][BIT(TINY_BITS)][TINY_SALTS / 64];

static void hash_tiny_inputs(const struct dtab_salt *salt, size_t number, u32 bits)
{
	static const size_t lengths[] = { 4, 7, 9, 10 };
	size_t input = 0;

	for (size_t i = 0; i < ARRAY_SIZE(lengths); i++) {
		for (u8 w = 0; w < BIT(2 * DIV_ROUND_UP(lengths[i], 4)); w++) {
			const u8 data[10] = { [0] = w & 3, [4] = w >> 2 & 3, [8] = w >> 4 };
			const u32 hash = dtab_salted_k2(data, lengths[i], salt) >> (32 - bits);

			gives[input++][hash][number / 64] |= BIT_ULL(number % 64);
		}
	}
}

static bool exactly_uniform(size_t x, size_t y, u32 bits)
{
	for (size_t values = 0; values < BIT(2 * bits); values++) {
		const u64 *a = gives[x][values >> bits], *b = gives[y][values % BIT(bits)];
		size_t salts = 0;

		for (size_t i = 0; i < TINY_SALTS / 64; i++)
			salts += __builtin_popcountll(a[i] & b[i]);
		if (salts != TINY_SALTS >> 2 * bits)
			return false;
	}
	return true;
}

static bool tiny_is_2_independent(u32 bits, bool with_length)
{
	struct dtab_salt salt;
	__u64 *const varied[] = {
		&salt.offset, &salt.of_length, &salt.of_word[0], &salt.of_word[1], &salt.of_word[2],
	};

	draw(&salt);
	memset(gives, 0, sizeof(gives));
	for (size_t number = 0; number < TINY_SALTS; number++) {
		for (size_t i = 0; i < ARRAY_SIZE(varied); i++)
			*varied[i] = (*varied[i] & DTAB_MASK(64 - TINY_BITS)) |
				     (u64)number >> i * TINY_BITS << (64 - TINY_BITS);
		if (!with_length)
			salt.of_length = 0;
		hash_tiny_inputs(&salt, number, bits);
	}
	for (size_t x = 0; x < TINY_INPUTS; x++) {
		for (size_t y = 0; y < x; y++) {
			if (!exactly_uniform(x, y, bits))
				return false;
		}
	}
	return true;
}

#define SALTS	20000
#define CELLS	1024
/* Chi-square with 1023 degrees of freedom passes this with a chance of about 2^-46. */
#define LIMIT	1410

/* Input i of a set is its base, plus i % 2 times @odd, plus i / 2 times @step. */
static const struct key_set {
	const char *name;
	size_t len;
	u32 base[10], odd[10], step[10];
} key_sets[] = {
	{ "consecutive addresses", 4, { 0x0a000001 }, { 1 }, { 2 } },
	{ "a grid of hosts and ports", 12, { 1, 2, 3 }, { 1 }, { 0, 0, 0x10000 } },
	{ "both words of a pair", 8, {}, { 0, 1 }, { 1 } },
	{ "high bits of IPv6 flows", 40, { 0x20010db8 }, { [3] = 1U << 31 }, { [9] = 1 << 29 } },
};

/* Chi-square of the joint values of @inputs hashes, each cut to its share of ten bits. */
static double chi_square(salted_fn *hash, const struct key_set *set, u32 inputs, bool high)
{
	const u32 bits = 10 / inputs;
	u32 count[CELLS] = {}, words[10];
	struct dtab_salt salt;
	double sum = 0;

	for (size_t n = 0; n < SALTS; n++) {
		u32 cell = 0;

		draw(&salt);
		for (u32 i = 0, value; i < inputs; i++) {
			for (size_t w = 0; w < set->len / 4; w++)
				words[w] = htole32(set->base[w] + i % 2 * set->odd[w] +
						   i / 2 * set->step[w]);
			value = hash(words, set->len, &salt);
			cell = cell << bits | (high ? value >> (32 - bits) : value % BIT(bits));
		}
		count[cell]++;
	}
	for (size_t cell = 0; cell < CELLS; cell++)
		sum += pow(count[cell] - (double)SALTS / CELLS, 2) * CELLS / SALTS;
	return sum;
}

static bool looks_independent(salted_fn *hash, const struct key_set *set, u32 inputs)
{
	return chi_square(hash, set, inputs, false) < LIMIT &&
	       chi_square(hash, set, inputs, true) < LIMIT;
}

static void structured_keys(const struct key_set *set)
{
	tap_ok(looks_independent(dtab_salted_k2, set, 2), "%s: k2 passes on 2 inputs", set->name);
	tap_ok(!looks_independent(dtab_salted_k2, set, 5), "%s: k2 fails on 5", set->name);
	tap_ok(looks_independent(dtab_salted_k5, set, 5), "%s: k5 passes on 5", set->name);
	tap_ok(looks_independent(dtab_salted_k100, set, 5) &&
	       looks_independent(dtab_salted_k100, set, 10), "%s: k100 passes on 5 and 10",
	       set->name);
}

#define FILTERS		200
#define ROWS		4
#define ROW_BITS	4096
#define MEMBERS		(ROW_BITS / 2)
#define STRANGERS	8192

/* The members and the strangers are one run of evenly spaced keys. */
static double false_hits(salted_fn *hash)
{
	static bool missed[STRANGERS];
	struct dtab_salt salt;
	size_t hits = 0;

	memset(missed, 0, sizeof(missed));
	for (int row = 0; row < ROWS; row++) {
		bool bit[ROW_BITS] = {};

		draw(&salt);
		for (u32 i = 0; i < MEMBERS + STRANGERS; i++) {
			const u32 at = hash(DTAB_WORDS(htole32(i)), &salt) % ROW_BITS;

			if (i < MEMBERS)
				bit[at] = true;
			else
				missed[i - MEMBERS] |= !bit[at];
		}
	}
	for (size_t i = 0; i < STRANGERS; i++)
		hits += !missed[i];
	return (double)hits / STRANGERS;
}

static void bloom_filters(void)
{
	const double load = (double)MEMBERS / ROW_BITS, ideal = pow(1 - exp(-load), ROWS);
	const double bound = pow(load - pow(load, 2) / 2 + pow(load, 3) / 6, ROWS);
	double mean = 0, worst_k5 = 0, worst_k2 = 0, rate;

	for (int i = 0; i < FILTERS; i++) {
		rate = false_hits(dtab_salted_k5);
		mean += rate / FILTERS;
		worst_k5 = fmax(worst_k5, rate / ideal);
		worst_k2 = fmax(worst_k2, false_hits(dtab_salted_k2) / ideal);
	}
	tap_ok(mean < bound, "Bloom filters on k5 have %.4f false hits, within %.4f", mean, bound);
	tap_ok(worst_k5 < 1.5, "the worst of them has %.1f times the ideal", worst_k5);
	tap_ok(worst_k2 > 1.5, "the worst on k2 has %.1f times", worst_k2);
}

int main(void)
{
	tap_ok(tiny_is_2_independent(2, true), "tiny words are exactly 2-independent");
	tap_ok(!tiny_is_2_independent(3, true), "the count refuses a bit more than is proved");
	tap_ok(!tiny_is_2_independent(2, false), "and a sum that leaves out the length");
	for (size_t i = 0; i < ARRAY_SIZE(key_sets); i++)
		structured_keys(&key_sets[i]);
	bloom_filters();
	return tap_done();
}
