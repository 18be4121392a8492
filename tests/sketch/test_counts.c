// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Count-min counts as its definition says, however the keys come, and never wraps. */
#include "common.h"

#define KEYS	1000

static u64 rng = 1, keys[KEYS], weights[KEYS], hashes[KEYS];
static struct dtab_string strings[KEYS];
static struct dtab *fn;

/* The estimate of key @of, from the hashes alone. */
static u64 by_definition(u32 rows, u32 bits, size_t of)
{
	u64 least = U64_MAX;

	for (u32 row = 0; row < rows; row++) {
		u64 sum = 0;

		for (size_t i = 0; i < KEYS; i++) {
			if (!((hashes[i] ^ hashes[of]) >> row * bits & DTAB_MASK(bits)))
				sum += weights[i];
		}
		least = min(least, sum);
	}
	return least;
}

static void test_shape(u32 rows, u32 bits, bool text)
{
	struct dtab_counts *one = counts(fn, rows, bits), *many = counts(fn, rows, bits);
	struct dtab_counts *rest = counts(fn, rows, bits), *back;
	const size_t half = KEYS / 2;
	bool same = true;
	struct saved s;
	size_t i;

	for (i = 0; i < KEYS; i++) {
		keys[i] = tap_random(&rng) % 300;
		weights[i] = i < half ? 1 : tap_random(&rng) >> 20;
		strings[i] = (struct dtab_string){ keys + i, sizeof(*keys) };
		if (text)
			dtab_counts_add_bytes(one, keys + i, sizeof(*keys), weights[i]);
		else
			dtab_counts_add(one, keys[i], weights[i]);
	}
	if (text) {
		dtab_eval_bytes_batch(fn, strings, hashes, KEYS);
		dtab_counts_add_bytes_batch(many, strings, NULL, half);
		dtab_counts_add_bytes_batch(rest, strings + half, weights + half, half);
	} else {
		dtab_eval_batch(fn, keys, hashes, KEYS);
		dtab_counts_add_batch(many, keys, NULL, half);
		dtab_counts_add_batch(rest, keys + half, weights + half, half);
	}
	s = save_counts(many);
	must(!dtab_counts_load(fn, s.bytes, s.len, &back, NULL) &&
	     !dtab_counts_merge(back, rest, NULL));
	free(s.bytes);
	dtab_counts_add_counters(many, counters_of(rest));
	for (i = 0; i < KEYS; i += 37)
		same &= by_definition(rows, bits, i) ==
			(text ? dtab_counts_estimate_bytes(back, keys + i, sizeof(*keys)) :
				dtab_counts_estimate(back, keys[i]));
	tap_ok(same && same_bytes(save_counts(one), save_counts(back)) &&
	       same_bytes(save_counts(one), save_counts(many)),
	       "%u rows of %u bits, for %s", rows, bits, text ? "strings" : "numbers");
	dtab_counts_destroy(one);
	dtab_counts_destroy(many);
	dtab_counts_destroy(rest);
	dtab_counts_destroy(back);
}

static void test_saturation(void)
{
	const u64 twice[] = { 7, 7 }, heavy[] = { BIT_ULL(63), BIT_ULL(63) + 5 };
	struct dtab_interval interval;
	struct dtab_counts *back;

	for (int way = 0; way < 4; way++) {
		struct dtab_counts *c = counts(fn, 4, 10);
		struct saved s;

		dtab_counts_add(c, 8, 3);
		dtab_counts_add_batch(c, twice, heavy, way ? 1 : 2);
		if (way == 1)
			dtab_counts_add(c, 7, heavy[1]);
		if (way == 2)
			must(!dtab_counts_merge(c, c, NULL));
		if (way == 3)
			dtab_counts_add_counters(c, counters_of(c));
		dtab_counts_add_batch(c, twice, NULL, 2);
		s = save_counts(c);
		must(!dtab_counts_load(fn, s.bytes, s.len, &back, NULL));
		tap_ok(dtab_counts_estimate(back, 7) == U64_MAX &&
		       dtab_counts_estimate(back, 8) == (way < 2 ? 3 : 6) &&
		       dtab_counts_interval(back, 3, 0.1, &interval) == -EOVERFLOW,
		       "a counter stops at the top, and the interval says so (way %d)", way);
		free(s.bytes);
		dtab_counts_destroy(back);
		dtab_counts_destroy(c);
	}
}

static void test_interval(void)
{
	struct dtab_counts *c = counts(fn, 4, 10), *wider = counts(fn, 4, 11);
	struct dtab_interval i;

	dtab_counts_add(c, 1, 1024000);
	tap_ok(!dtab_counts_interval(c, 50000, 1e-4, &i) && i.low == 40000 && i.high == 50000 &&
	       i.risk > 1e-4 && i.risk < 1.001e-4, "at a risk of 10^-4, four rows have c = 10");
	tap_ok(!dtab_counts_interval(c, 9000, 1e-4, &i) && !i.low, "no count is below zero");
	tap_ok(dtab_counts_merge(c, wider, NULL) == -EINVAL, "two shapes do not merge");
	dtab_counts_clear(c);
	tap_ok(!dtab_counts_estimate(c, 1) && !dtab_counts_describe(c)->total, "clearing");
	dtab_counts_destroy(c);
	dtab_counts_destroy(wider);
}

static void test_refusal(int err, const char *cause, u32 k, u32 rows, u32 bits)
{
	struct dtab *weak = function(DTAB_WORD, k, 1);
	struct dtab_counts *sketch = (void *)&sketch;
	const char *why = "";

	tap_ok(dtab_counts_create(weak, rows, bits, &sketch, &why) == err && !sketch &&
	       strstr(why, cause), "refused: %s", why);
	dtab_destroy(weak);
}

int main(void)
{
	static const u32 shapes[][2] = { { 1, 1 }, { 4, 16 }, { 64, 1 }, { 3, 7 }, { 9, 7 } };

	fn = function(DTAB_WORD, 65, 1);
	for (size_t i = 0; i < 2 * ARRAY_SIZE(shapes); i++)
		test_shape(shapes[i / 2][0], shapes[i / 2][1], i % 2);
	test_saturation();
	test_interval();
	test_refusal(-ERANGE, "rows + 1", 4, 4, 10);
	test_refusal(-EINVAL, "at most 64", 100, 5, 13);
	test_refusal(-EINVAL, "at most 64", 100, 1U << 31, 2);
	test_refusal(-EINVAL, "needs a row", 100, 0, 10);
	test_refusal(-EINVAL, "1 to 24", 100, 1, 0);
	test_refusal(-EINVAL, "1 to 24", 100, 1, 25);
	dtab_destroy(fn);
	return tap_done();
}
