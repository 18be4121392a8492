// SPDX-License-Identifier: GPL-2.0 OR MIT
/* What the KUnit suites share. */
#include <linux/hash.h>
#include <linux/mm.h>
#include <linux/module.h>

#include "common.h"

#define KEYS	97

static int adopt(struct kunit_resource *res, void *fn)
{
	res->data = fn;
	return 0;
}

static void release(struct kunit_resource *res)
{
	dtab_destroy(res->data);
}

static bool holds(struct kunit *test, struct kunit_resource *res, void *fn)
{
	return res->data == fn;
}

struct dtab *dtab_test_create(struct kunit *test, const struct dtab_params *params)
{
	struct dtab_info info;
	const char *why = "";
	struct dtab *fn;
	int err;

	if (dtab_test_is_optional(params))
		dtab_test_needs(test, DTAB_ALL_SCHEMES);
	KUNIT_ASSERT_EQ_MSG(test, dtab_check(params, &info, &why), 0, "%s", why);
	err = dtab_create(params, &fn, &why);
	if (err == -ENOMEM && info.table_bytes >> PAGE_SHIFT > totalram_pages() / 2)
		kunit_skip(test, "%llu MiB do not fit this machine", info.table_bytes >> 20);
	KUNIT_ASSERT_EQ_MSG(test, err, 0, "%s", why);
	KUNIT_ASSERT_NOT_NULL(test, kunit_alloc_resource(test, adopt, release, GFP_KERNEL, fn));
	KUNIT_EXPECT_EQ(test, memcmp(&info, dtab_describe(fn), sizeof(info)), 0);
	return fn;
}

void dtab_test_destroy(struct kunit *test, struct dtab *fn)
{
	KUNIT_ASSERT_EQ(test, kunit_destroy_resource(test, holds, fn), 0);
}

void *dtab_test_alloc(struct kunit *test, size_t bytes)
{
	void *mem = kunit_kzalloc(test, bytes, GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, mem);
	return mem;
}

u64 dtab_test_key(size_t i, u32 bits)
{
	u64 key = i * GOLDEN_RATIO_64;

	/* On evenly spaced keys, a polynomial of degree 1 often keeps some bit fixed. */
	key = (key ^ key >> 32) * GOLDEN_RATIO_64;
	key = (key ^ key >> 32) * GOLDEN_RATIO_64;
	return (i < 2 ? -(u64)i : key) >> (64 - bits);
}

/* The lengths lie around each step of the prefetching and of the vector paths. */
static void check_batches(struct kunit *test, const struct dtab *fn, const u64 *expected)
{
	static const size_t lengths[] = { 0, 1, 3, 4, 7, 8, 9, 15, 16, 17, 32, 47, 48, KEYS };
	u32 key_bits = fn->info.key_bits, hash_bits = fn->info.hash_bits;
	size_t l, i;

	for (l = 0; l < ARRAY_SIZE(lengths); l++) {
		size_t n = lengths[l];
		void *keys = dtab_test_alloc(test, n * key_bits / 8 ?: 1);
		void *hashes = dtab_test_alloc(test, (n + 1) * hash_bits / 8);

		for (i = 0; i < n; i++)
			dtab_put(keys, i, key_bits, dtab_test_key(i, key_bits));
		KUNIT_ASSERT_EQ(test, 0,
				dtab_eval_array(fn, keys, key_bits / 8, hashes, hash_bits / 8, n));
		for (i = 0; i < n; i++)
			KUNIT_ASSERT_EQ_MSG(test, dtab_get(hashes, i, hash_bits), expected[i],
					    "key %zu of %zu", i, n);
		KUNIT_ASSERT_EQ_MSG(test, dtab_get(hashes, n, hash_bits), 0, "wrote past %zu", n);

		if (key_bits != hash_bits)
			continue;
		KUNIT_ASSERT_EQ(test, 0,
				dtab_eval_array(fn, keys, key_bits / 8, keys, key_bits / 8, n));
		KUNIT_ASSERT_EQ_MSG(test, memcmp(keys, hashes, n * key_bits / 8), 0,
				    "%zu keys in place", n);
	}
}

/* Strings of zeros differ in nothing but their length, and must not mind where they lie. */
static void check_bytes(struct kunit *test, const struct dtab *fn)
{
	static const size_t lengths[] = { 0, 1, 3, 4, 8, 9, 16, 17, 64, 1023, 1024, 1025, 2049 };
	u64 hash, moved, previous = 0;
	size_t l, shift;

	for (l = 0; l < ARRAY_SIZE(lengths); l++) {
		size_t len = lengths[l];
		u8 *data = dtab_test_alloc(test, len ?: 1);

		KUNIT_ASSERT_EQ(test, dtab_eval_bytes(fn, data, len, &hash), 0);
		KUNIT_EXPECT_NE_MSG(test, hash, previous, "%zu zeros", len);
		previous = hash;
		if (!len)
			continue;

		data[len - 1] = 1;
		KUNIT_ASSERT_EQ(test, dtab_eval_bytes(fn, data, len, &hash), 0);
		KUNIT_EXPECT_NE_MSG(test, hash, previous, "last of %zu bytes", len);
		for (shift = 1; shift < 8; shift += 3) {
			u8 *copy = dtab_test_alloc(test, shift + len);

			memset(copy, 0xff, shift);
			memcpy(copy + shift, data, len);
			KUNIT_ASSERT_EQ(test, dtab_eval_bytes(fn, copy + shift, len, &moved), 0);
			KUNIT_EXPECT_EQ_MSG(test, moved, hash, "%zu bytes at %zu", len, shift);
		}
	}
}

/* More strings than go through the stack at a time, of lengths on both sides of a short one. */
static void check_string_batch(struct kunit *test, const struct dtab *fn, const void *text)
{
	struct dtab_string *strings = dtab_test_alloc(test, KEYS * sizeof(*strings));
	const u32 bits = fn->info.hash_bits;
	void *hashes = dtab_test_alloc(test, KEYS * bits / 8);
	u64 hash;
	size_t i;

	for (i = 0; i < KEYS; i++)
		strings[i] = (struct dtab_string){ text + i, i };
	KUNIT_ASSERT_EQ(test, dtab_eval_bytes_array(fn, strings, hashes, bits / 8, KEYS), 0);
	for (i = 0; i < KEYS; i++) {
		KUNIT_ASSERT_EQ(test, dtab_eval_bytes(fn, text + i, i, &hash), 0);
		KUNIT_ASSERT_EQ_MSG(test, dtab_get(hashes, i, bits), hash, "string %zu", i);
	}
}

void dtab_test_paths(struct kunit *test, const struct dtab *fn)
{
	u64 *expected = dtab_test_alloc(test, KEYS * sizeof(*expected));
	u64 hash, some = 0, all = U64_MAX;
	size_t i;

	for (i = 0; i < KEYS; i++) {
		u64 key = dtab_test_key(i, fn->info.key_bits);

		expected[i] = dtab_core_reference(fn, key);
		KUNIT_ASSERT_EQ(test, dtab_eval(fn, key, &hash), 0);
		KUNIT_ASSERT_EQ_MSG(test, hash, expected[i], "key %#llx", key);
		KUNIT_ASSERT_EQ(test, dtab_direct_one(fn, key), hash);
		if (key <= U32_MAX)
			KUNIT_ASSERT_EQ(test, dtab_eval32(fn, key), hash);
		some |= hash;
		all &= hash;
	}
	/* Every bit of the width varies, and no other. */
	KUNIT_EXPECT_EQ(test, some, GENMASK_ULL(fn->info.hash_bits - 1, 0));
	KUNIT_EXPECT_EQ(test, all, 0);

	check_batches(test, fn, expected);
	if (fn->info.key_bits == 32)
		return;
	check_bytes(test, fn);
	check_string_batch(test, fn, expected);
}

MODULE_IMPORT_NS(DTAB_KUNIT_NAMESPACE);
MODULE_DESCRIPTION("KUnit tests of dtab");
MODULE_LICENSE("Dual MIT/GPL");
