// SPDX-License-Identifier: GPL-2.0 OR MIT
/* compact32, the scheme of dtab_hash(): its first level, and its use of every table. */
#include "compact_rule.h"
#include "common.h"

#define BATCH	30

static const struct dtab_params fresh = { .scheme = DTAB_COMPACT32 };

static void check_rule(struct kunit *test, const struct dtab *fn)
{
	u32 table, n, j, most = 0, highest = 0;

	for (table = 0; table < 3; table++) {
		const u8 *rows = fn->levels.shared[0]->tables.table[table];

		for (n = 0; n < rows_of_table(table); n++) {
			most = max(most, most_agreeing(rows, n));
			for (j = 0; j < 36; j++)
				highest = max(highest, row_entry(rows, n, j));
			cond_resched();
		}
	}
	KUNIT_EXPECT_EQ(test, most, 2);
	KUNIT_EXPECT_EQ(test, highest, 341);
}

static void the_loaded_level_obeys_the_rule(struct kunit *test)
{
	KUNIT_ASSERT_EQ(test, dtab_exported.keys32->info.scheme, DTAB_COMPACT32);
	check_rule(test, dtab_exported.keys32);
}

static void the_constant_level_obeys_the_rule(struct kunit *test)
{
	const struct dtab_params seeded = { .scheme = DTAB_COMPACT32, .flags = DTAB_SEEDED };

	check_rule(test, dtab_test_create(test, &seeded));
}

/* Flipping bits of the entry that a key picks, in any one table, flips them in its hash. */
static void every_table_affects_the_hash(struct kunit *test)
{
	const struct dtab *fn = dtab_test_create(test, &fresh);
	const struct dtab_levels *l = &fn->levels;
	u32 *hashes = dtab_test_alloc(test, BATCH * sizeof(*hashes)), i, j;
	const u32 key = dtab_test_key(7, 32);

	KUNIT_ASSERT_PTR_EQ(test, fn->one, dtab_exported.keys32->one);
	KUNIT_ASSERT_PTR_EQ(test, l->shared[0], dtab_exported.keys32->levels.shared[0]);
	for (j = 0; j < 36 + 3; j++) {
		u32 flipped = ~dtab_eval32(fn, key);
		u8 *entry;

		if (j < 36)
			entry = l->bottom.table[j / 2] + 4 * (j % 2) +
				8 * dtab_core_add_up(&l->shared[0]->tables, key, j);
		else
			entry = l->direct.table[j - 36] + 4 * (key >> 11 * (j - 36) & 2047);
		put_unaligned_le32(~get_unaligned_le32(entry), entry);

		for (i = 0; i < BATCH; i++)
			hashes[i] = key;
		KUNIT_ASSERT_EQ(test, dtab_eval_batch(fn, hashes, hashes, BATCH), 0);
		for (i = 0; i < BATCH; i++)
			KUNIT_ASSERT_EQ_MSG(test, hashes[i], flipped, "table %u, key %u", j, i);
		KUNIT_EXPECT_EQ_MSG(test, dtab_eval32(fn, key), flipped, "table %u", j);
		KUNIT_EXPECT_EQ_MSG(test, dtab_core_reference(fn, key), flipped, "table %u", j);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(the_loaded_level_obeys_the_rule),
	KUNIT_CASE_SLOW(the_constant_level_obeys_the_rule),
	KUNIT_CASE(every_table_affects_the_hash),
	{}
};

static struct kunit_suite compact32_suite = { .name = "dtab_compact32", .test_cases = cases };

kunit_test_suite(compact32_suite);
