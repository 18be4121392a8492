// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The ready-made functions, and the counter of keys. */
#include "common.h"

#define KEYS	300

static void hash_equals_reference(struct kunit *test)
{
	u32 *batch = dtab_test_alloc(test, KEYS * sizeof(*batch));
	size_t i;

	for (i = 0; i < KEYS; i++)
		batch[i] = dtab_test_key(i, 32);
	dtab_hash_batch(batch, batch, KEYS);
	for (i = 0; i < KEYS; i++) {
		u32 key = dtab_test_key(i, 32);

		KUNIT_ASSERT_EQ(test, batch[i], dtab_core_reference(dtab_exported.keys32, key));
		KUNIT_ASSERT_EQ(test, batch[i], dtab_hash(key));
	}
}

static void hash64_equals_reference(struct kunit *test)
{
	u64 *batch = dtab_test_alloc(test, KEYS * sizeof(*batch));
	size_t i;

	for (i = 0; i < KEYS; i++)
		batch[i] = dtab_test_key(i, 64);
	dtab_hash64_batch(batch, batch, KEYS);
	for (i = 0; i < KEYS; i++) {
		u64 key = dtab_test_key(i, 64);

		KUNIT_ASSERT_EQ(test, batch[i], dtab_core_reference(dtab_exported.keys64, key));
		KUNIT_ASSERT_EQ(test, batch[i], dtab_hash64(key));
	}
}

static void bytes_use_the_64_bit_function(struct kunit *test)
{
	static const char text[] = "tabulation";
	size_t len;
	u64 hash;

	for (len = 0; len <= sizeof(text); len++) {
		KUNIT_ASSERT_EQ(test, dtab_eval_bytes(dtab_exported.keys64, text, len, &hash), 0);
		KUNIT_EXPECT_EQ(test, dtab_hash_bytes(text, len), hash);
		dtab_hash_bytes_batch(&(struct dtab_string){ text, len }, &hash, 1);
		KUNIT_EXPECT_EQ(test, dtab_hash_bytes(text, len), hash);
	}
	KUNIT_EXPECT_NE(test, dtab_hash_bytes("", 0), dtab_hash64(0));
}

static void all_are_fresh_and_100_independent(struct kunit *test)
{
	const struct dtab *fns[] = {
		dtab_exported.keys32, dtab_exported.keys64, dtab_device.keys32, dtab_device.keys64,
	};
	size_t i;

	for (i = 0; i < (IS_ENABLED(CONFIG_DTAB_DEV) ? 4 : 2); i++) {
		KUNIT_EXPECT_EQ(test, fns[i]->info.flags, 0);
		KUNIT_EXPECT_GE(test, fns[i]->info.k, 100);
		KUNIT_EXPECT_GE(test, fns[i]->info.failure_bits, 64);
		dtab_test_paths(test, fns[i]);
	}
}

static void device_shares_only_the_first_level(struct kunit *test)
{
	const struct dtab *ours = dtab_exported.keys32, *theirs = dtab_device.keys32;
	u32 j;

	dtab_test_needs(test, DTAB_DEV);
	KUNIT_EXPECT_PTR_EQ(test, ours->levels.shared[0], theirs->levels.shared[0]);
	for (j = 0; j < ours->levels.bottom.layout.shape.chars; j++)
		KUNIT_EXPECT_NE(test, get_unaligned_le64(ours->levels.bottom.table[j]),
				get_unaligned_le64(theirs->levels.bottom.table[j]));
	for (j = 0; j < ours->levels.direct.layout.shape.chars; j++)
		KUNIT_EXPECT_NE(test, get_unaligned_le64(ours->levels.direct.table[j]),
				get_unaligned_le64(theirs->levels.direct.table[j]));

	KUNIT_EXPECT_NE(test, dtab_hash64(1), dtab_eval32(dtab_device.keys64, 1));
	KUNIT_EXPECT_NE(test, dtab_exported.keys64->reducer.nh[0],
			dtab_device.keys64->reducer.nh[0]);
}

#define EXPECT_COUNTS(test, keys, call)							\
do {											\
	u64 before = dtab_counter_read(DTAB_KERNEL_KEYS);				\
											\
	call;										\
	KUNIT_EXPECT_EQ_MSG(test, dtab_counter_read(DTAB_KERNEL_KEYS) - before, keys,	\
			    "after %s", #call);						\
} while (0)

static void every_call_counts_its_keys(struct kunit *test)
{
	const struct dtab *fn32 = dtab_exported.keys32, *fn64 = dtab_exported.keys64;
	u64 device, wide[5] = {}, hash;
	const struct dtab_string empty[3] = {};
	u32 narrow[7] = {};

	dtab_test_needs(test, DTAB_DEV);
	device = dtab_counter_read(DTAB_DEVICE_KEYS);
	EXPECT_COUNTS(test, 1, dtab_hash(1));
	EXPECT_COUNTS(test, 1, dtab_hash64(1));
	EXPECT_COUNTS(test, 1, dtab_hash_bytes(wide, sizeof(wide)));
	EXPECT_COUNTS(test, 7, dtab_hash_batch(narrow, narrow, 7));
	EXPECT_COUNTS(test, 5, dtab_hash64_batch(wide, wide, 5));
	EXPECT_COUNTS(test, 3, dtab_hash_bytes_batch(empty, wide, 3));
	EXPECT_COUNTS(test, 3, dtab_eval_bytes_batch(fn64, empty, wide, 3));
	EXPECT_COUNTS(test, 0, dtab_hash_batch(NULL, NULL, 0));
	EXPECT_COUNTS(test, 1, dtab_rhashfn(wide, 4, 1));
	EXPECT_COUNTS(test, 1, dtab_rhashfn(wide, 9, 1));
	EXPECT_COUNTS(test, 1, dtab_eval32(fn32, 1));
	EXPECT_COUNTS(test, 1, dtab_eval(fn64, 1, &hash));
	EXPECT_COUNTS(test, 1, dtab_eval_bytes(fn64, wide, 3, &hash));
	EXPECT_COUNTS(test, 7, dtab_eval_batch(fn32, narrow, narrow, 7));

	/* What is refused is not counted. */
	EXPECT_COUNTS(test, 0, dtab_eval(fn32, U64_MAX, &hash));
	EXPECT_COUNTS(test, 0, dtab_eval_bytes(fn32, wide, 3, &hash));
	EXPECT_COUNTS(test, 0, dtab_eval_bytes_batch(fn32, empty, narrow, 3));
	EXPECT_COUNTS(test, 0, dtab_eval_bytes_batch(fn64, empty, narrow, 3));
	EXPECT_COUNTS(test, 0, dtab_eval_batch(fn32, wide, wide, 5));
	KUNIT_EXPECT_EQ(test, dtab_counter_read(DTAB_DEVICE_KEYS), device);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(hash_equals_reference),
	KUNIT_CASE(hash64_equals_reference),
	KUNIT_CASE(bytes_use_the_64_bit_function),
	KUNIT_CASE(all_are_fresh_and_100_independent),
	KUNIT_CASE(device_shares_only_the_first_level),
	KUNIT_CASE(every_call_counts_its_keys),
	{}
};

static struct kunit_suite ready_suite = { .name = "dtab_ready", .test_cases = cases };

kunit_test_suite(ready_suite);
