// SPDX-License-Identifier: GPL-2.0 OR MIT
/* dtab_rhashfn() in a real rhashtable. */
#include <linux/rhashtable.h>

#include "common.h"

#define ITEMS		1000
#define COLLIDING	(RHT_ELASTICITY + 8)

struct item {
	struct rhash_head node;
	u8 key[24];
};

struct table {
	struct rhashtable ht;
	struct rhashtable_params params;
	struct item items[ITEMS];
};

/* What the table looks like once its worker has finished. */
struct survey {
	u32 buckets, seed, longest_chain, items, misplaced;
};

/* Four bytes have a path of their own. */
static const u32 key_lengths[] = { 4, 8, 13 };

static void describe(const u32 *len, char *desc)
{
	snprintf(desc, KUNIT_PARAM_DESC_SIZE, "%u-byte keys", *len);
}

KUNIT_ARRAY_PARAM(key_lengths, key_lengths, describe);

static struct table *table_start(struct kunit *test, u16 expected_items)
{
	struct table *t = dtab_test_alloc(test, sizeof(*t));

	t->params = (struct rhashtable_params){
		.head_offset = offsetof(struct item, node),
		.key_offset = offsetof(struct item, key),
		.key_len = *(const u32 *)test->param_value,
		.hashfn = dtab_rhashfn,
		.nelem_hint = expected_items,
		.automatic_shrinking = !expected_items,
	};
	KUNIT_ASSERT_EQ(test, rhashtable_init(&t->ht, &t->params), 0);
	return t;
}

static u32 bucket_of(const struct table *t, const struct item *item, const struct survey *s)
{
	return dtab_rhashfn(item->key, t->params.key_len, s->seed) & (s->buckets - 1);
}

static struct survey survey(struct table *t)
{
	struct bucket_table *tbl;
	struct rhash_head *pos;
	struct survey s = {};
	struct item *item;
	u32 b, chain;

	while (flush_work(&t->ht.run_work))
		;
	rcu_read_lock();
	tbl = rcu_dereference(t->ht.tbl);
	s.buckets = tbl->size;
	s.seed = tbl->hash_rnd;
	for (b = 0; b < tbl->size; b++) {
		chain = 0;
		rht_for_each_entry_rcu(item, pos, tbl, b, node) {
			chain++;
			s.misplaced += bucket_of(t, item, &s) != b;
		}
		s.items += chain;
		s.longest_chain = max(s.longest_chain, chain);
	}
	rcu_read_unlock();
	return s;
}

static void insert(struct kunit *test, struct table *t, struct item *item)
{
	KUNIT_EXPECT_EQ(test, rhashtable_insert_fast(&t->ht, &item->node, t->params), 0);
}

/* Items @from up to @to are there, each in its bucket, and no others. */
static struct survey expect_items(struct kunit *test, struct table *t, u32 from, u32 to)
{
	struct survey s = survey(t);
	u32 i;

	KUNIT_EXPECT_EQ(test, s.items, to - from);
	KUNIT_EXPECT_EQ(test, s.misplaced, 0);
	for (i = 0; i < to; i++)
		KUNIT_EXPECT_PTR_EQ(test,
				    rhashtable_lookup_fast(&t->ht, t->items[i].key, t->params),
				    i < from ? NULL : &t->items[i]);
	return s;
}

static void grows_and_shrinks(struct kunit *test)
{
	struct table *t = table_start(test, 0);
	struct survey empty = survey(t), full, shrunk;
	u32 i;

	for (i = 0; i < ITEMS; i++) {
		put_unaligned_le32(i << 20, t->items[i].key + t->params.key_len - 4);
		insert(test, t, &t->items[i]);
		flush_work(&t->ht.run_work);
	}
	full = expect_items(test, t, 0, ITEMS);
	KUNIT_EXPECT_GE(test, full.buckets, 16 * empty.buckets);
	KUNIT_EXPECT_LT(test, full.longest_chain, RHT_ELASTICITY);

	for (i = 0; i < ITEMS - 10; i++)
		KUNIT_EXPECT_EQ(test, 0,
				rhashtable_remove_fast(&t->ht, &t->items[i].node, t->params));
	shrunk = expect_items(test, t, ITEMS - 10, ITEMS);
	KUNIT_EXPECT_LT(test, shrunk.buckets, full.buckets);
	rhashtable_destroy(&t->ht);
}

/*
 * Keys picked to share a bucket make the table rehash at the same size. Only a
 * new function parts them: a seed mixed into the hash would move them as one.
 */
static void a_rehash_parts_colliding_keys(struct kunit *test)
{
	struct table *t = table_start(test, 192);
	struct survey before = survey(t), after;
	u32 candidate = 0, i;

	for (i = 0; i < COLLIDING; i++) {
		do
			put_unaligned_le32(candidate++, t->items[i].key);
		while (bucket_of(t, &t->items[i], &before));
	}
	for (i = 0; i < COLLIDING; i++) {
		insert(test, t, &t->items[i]);
		if (i + 1 == RHT_ELASTICITY - 1)
			KUNIT_EXPECT_EQ(test, survey(t).longest_chain, i + 1);
	}

	after = expect_items(test, t, 0, COLLIDING);
	KUNIT_EXPECT_EQ(test, after.buckets, before.buckets);
	KUNIT_EXPECT_NE(test, after.seed, before.seed);
	/* Nine of 24 keys in one of 256 buckets has a chance below 2^-43. */
	KUNIT_EXPECT_LE(test, after.longest_chain, 8);
	rhashtable_destroy(&t->ht);
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(grows_and_shrinks, key_lengths_gen_params),
	KUNIT_CASE_PARAM(a_rehash_parts_colliding_keys, key_lengths_gen_params),
	{}
};

static struct kunit_suite rhashtable_suite = { .name = "dtab_rhashtable", .test_cases = cases };

kunit_test_suite(rhashtable_suite);
