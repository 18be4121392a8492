// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The sketch of distinct keys holds exactly the smallest values, however they come. */
#include "common.h"

#define MOST	3000

static u64 rng = 1;
static struct dtab *fn;

static int ascending(const void *a, const void *b)
{
	return (*(const u64 *)a > *(const u64 *)b) - (*(const u64 *)a < *(const u64 *)b);
}

static bool holds_the_smallest(struct dtab_distinct *sketch, u32 size, const u64 *hashes, size_t n)
{
	static u64 values[MOST];
	struct saved s = save_distinct(sketch);
	const u32 held = dtab_distinct_describe(sketch)->held;
	bool same = true;
	size_t i, kept;

	for (i = 0; i < n; i++)
		values[i] = dtab_swap(hashes[i]);
	qsort(values, n, sizeof(*values), ascending);
	for (i = 0, kept = 0; i < n && kept < size; i++) {
		if (!i || values[i] != values[i - 1])
			same &= kept < held &&
				get_unaligned_le64(dtab_saved_word(s.bytes, kept++)) == values[i];
		if (!same)
			break;
	}
	free(s.bytes);
	return same && kept == held && (held == size || dtab_distinct_estimate(sketch) == held);
}

/* Random values, and those that make the trie as deep as it can be, at either end. */
static u64 some_hash(u32 style, size_t i)
{
	const u64 r = tap_random(&rng);
	const u64 values[] = {
		r, r % 200, MOST - i, i, U64_MAX - r % 200, BIT_ULL(r % 64), ~BIT_ULL(r % 64),
		r >> r % 64, U64_MAX << r % 64,
	};

	return dtab_swap(values[style % ARRAY_SIZE(values)]);
}

static void test_values(void)
{
	static u64 hashes[MOST];
	unsigned int bad = 0, bad_merges = 0, bad_loads = 0;

	for (u32 round = 0; round < 450; round++) {
		const u32 size = 2 + tap_random(&rng) % (round % 2 ? 8 : 400);
		const u32 other_size = 2 + tap_random(&rng) % 400;
		const size_t n = tap_random(&rng) % (round % 5 ? MOST : 2 * size), half = n / 2;
		struct dtab_distinct *a = distinct(fn, size), *b = distinct(fn, other_size), *back;
		struct saved s;

		for (size_t i = 0; i < n; i++)
			hashes[i] = some_hash(round, i);
		dtab_distinct_add_hashes(a, hashes, half);
		dtab_distinct_add_hashes(b, hashes + half / 2, n - half / 2);
		bad_merges += dtab_distinct_merge(a, b, NULL) || dtab_distinct_merge(a, a, NULL) ||
			      !holds_the_smallest(a, min(size, other_size), hashes, n);

		dtab_distinct_clear(a);
		dtab_distinct_add_hashes(a, hashes, half);
		s = save_distinct(a);
		must(!dtab_distinct_load(NULL, s.bytes, s.len, &back, NULL));
		dtab_distinct_add_hashes(a, hashes + half, n - half);
		dtab_distinct_add_hashes(back, hashes + half, n - half);
		bad += !holds_the_smallest(a, size, hashes, n);
		bad_loads += !same_bytes(save_distinct(a), save_distinct(back));
		free(s.bytes);
		dtab_distinct_destroy(back);
		dtab_distinct_destroy(a);
		dtab_distinct_destroy(b);
	}
	tap_ok(!bad, "a sketch has the smallest values, and its size is back once it is cleared");
	tap_ok(!bad_merges, "two merge into the sketch of their union, at the smaller size");
	tap_ok(!bad_loads, "one that was saved and loaded goes on as if it had not been");
}

static void test_every_way_to_add(void)
{
	static struct dtab_string strings[MOST];
	static u64 keys[MOST], hashes[MOST];
	struct dtab_distinct *one = distinct(fn, 100), *many = distinct(fn, 100);
	size_t i;

	for (i = 0; i < MOST; i++) {
		keys[i] = i % 2000;
		strings[i] = (struct dtab_string){ keys + i, i % 9 };
		dtab_distinct_add(one, keys[i]);
	}
	dtab_eval_batch(fn, keys, hashes, MOST);
	dtab_distinct_add_batch(many, keys, MOST);
	tap_ok(holds_the_smallest(one, 100, hashes, MOST) &&
	       holds_the_smallest(many, 100, hashes, MOST), "numbers, singly and in a batch");

	dtab_distinct_clear(one);
	dtab_distinct_clear(many);
	for (i = 0; i < MOST; i++)
		dtab_distinct_add_bytes(one, strings[i].data, strings[i].len);
	dtab_eval_bytes_batch(fn, strings, hashes, MOST);
	dtab_distinct_add_bytes_batch(many, strings, MOST);
	tap_ok(holds_the_smallest(one, 100, hashes, MOST) &&
	       holds_the_smallest(many, 100, hashes, MOST), "strings, singly and in a batch");
	dtab_distinct_destroy(one);
	dtab_distinct_destroy(many);
}

static void test_estimates(void)
{
	const u64 spaced[] = { dtab_swap(1), dtab_swap(2), dtab_swap(BIT_ULL(54)) };
	const u64 least[] = { dtab_swap(0) };
	struct dtab_distinct *sketch = distinct(fn, 3);
	struct dtab_interval i;

	dtab_distinct_add_hashes(sketch, spaced, 3);
	tap_ok(dtab_distinct_estimate(sketch) == 2 * 1024, "the estimate is (s - 1) / V");
	tap_ok(dtab_distinct_interval(sketch, 0, &i) && dtab_distinct_interval(sketch, 1, &i) &&
	       dtab_distinct_interval(sketch, __builtin_nan(""), &i), "a risk is between 0 and 1");
	dtab_distinct_add_hashes(sketch, least, 1);
	tap_ok(!dtab_distinct_interval(sketch, DTAB_MIN_RISK, &i) && i.estimate == U64_MAX &&
	       i.high == U64_MAX && i.risk == 1, "the least values of all overflow nothing");
	dtab_distinct_destroy(sketch);
}

static void test_a_million(void)
{
	struct dtab_distinct *sketch = distinct(fn, 1000000);
	struct dtab_interval i;

	for (u64 key = 0; key < 1100000; key++)
		dtab_distinct_add(sketch, key);
	must(!dtab_distinct_interval(sketch, 1e-6, &i));
	tap_ok(i.low < 1100000 && i.high > 1100000 && i.high - i.low < 30000, "a million values");
	dtab_distinct_destroy(sketch);
}

static void test_refusal(int err, const char *cause, u32 key_bits, u32 hash_bits, u32 k, u32 size)
{
	const struct dtab_params params = { DTAB_POLY, 0, key_bits, hash_bits, k };
	struct dtab_distinct *sketch = (void *)&sketch;
	const char *why = "";
	struct dtab *weak;

	must(!dtab_create(&params, &weak, NULL));
	tap_ok(dtab_distinct_create(weak, size, &sketch, &why) == err && !sketch &&
	       strstr(why, cause), "refused: %s", why);
	dtab_destroy(weak);
}

static void test_functions(void)
{
	struct dtab *other = function(DTAB_CLMUL, 8, 2);
	struct dtab_distinct *ours = distinct(fn, 5), *theirs = distinct(other, 5), *bare;
	struct dtab_info weaker = *dtab_describe(fn);
	struct dtab_interval interval;
	u8 buf[200];

	tap_ok(dtab_distinct_merge(ours, theirs, NULL) == -EINVAL, "two functions do not merge");
	weaker.k = 4;
	must(!dtab_distinct_create_for(&weaker, dtab_fingerprint(fn), 5, &bare, NULL));
	tap_ok(!dtab_distinct_merge(ours, bare, NULL) && dtab_distinct_describe(ours)->k == 4,
	       "a merge keeps the smaller k");
	dtab_distinct_add(bare, 1);
	tap_ok(dtab_distinct_estimate(bare) == U64_MAX && dtab_distinct_merge(ours, bare, NULL) &&
	       dtab_distinct_save(bare, buf, sizeof(buf)) &&
	       dtab_distinct_interval(bare, 0.5, &interval),
	       "a key spoils a sketch that lacks its function");
	dtab_distinct_destroy(bare);
	dtab_distinct_destroy(ours);
	dtab_distinct_destroy(theirs);
	dtab_destroy(other);
}

int main(void)
{
	fn = function(DTAB_CLMUL, 8, 1);
	test_values();
	test_every_way_to_add();
	test_estimates();
	test_a_million();
	test_functions();
	test_refusal(-ERANGE, "k of at least 2", 64, 64, 1, 10);
	test_refusal(-EINVAL, "64-bit keys", 32, 64, 2, 10);
	test_refusal(-EINVAL, "64-bit hashes", 64, 32, 2, 10);
	test_refusal(-EINVAL, "from 2 to", 64, 64, 2, 1);
	test_refusal(-EINVAL, "from 2 to", 64, 64, 2, DTAB_DISTINCT_MAX_SIZE + 1);
	dtab_destroy(fn);
	return tap_done();
}
