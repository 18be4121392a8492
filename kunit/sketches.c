// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The sketches in the kernel: the bytes of the specification, in every context. */
#include <linux/irq_work.h>
#include <dtab/sketch.h>

#include "sketch_vectors.h"
#include "common.h"

#define KEYS	5000

static const struct dtab_params seeded = {
	.scheme = DTAB_WORD, .flags = DTAB_SEEDED, .k = 10, .seed = { 42 },
};

static struct pair {
	struct dtab_distinct *distinct;
	struct dtab_counts *counts;
} first, second;

static void destroy_pairs(struct kunit *test)
{
	if (!IS_ENABLED(CONFIG_DTAB_SKETCH))
		return;
	dtab_distinct_destroy(first.distinct);
	dtab_distinct_destroy(second.distinct);
	dtab_counts_destroy(first.counts);
	dtab_counts_destroy(second.counts);
	first = (struct pair){};
	second = first;
}

static void create_pair(struct kunit *test, struct pair *p, const struct dtab *fn, u32 size,
			u32 rows, u32 width_bits)
{
	KUNIT_ASSERT_EQ(test, dtab_distinct_create(fn, size, &p->distinct, NULL), 0);
	KUNIT_ASSERT_EQ(test, dtab_counts_create(fn, rows, width_bits, &p->counts, NULL), 0);
}

static void the_vectors_are_saved_and_loaded(struct kunit *test)
{
	const struct dtab *fn = dtab_test_create(test, &seeded);
	u8 *buf = dtab_test_alloc(test, 1 + sizeof(saved_counts)) + 1;
	u64 key;

	dtab_test_needs(test, DTAB_SKETCH);
	create_pair(test, &first, fn, 3, 2, 1);
	for (key = 1; key <= 10; key++) {
		dtab_distinct_add(first.distinct, key);
		dtab_counts_add(first.counts, key, key);
	}
	KUNIT_ASSERT_EQ(test, dtab_distinct_save(first.distinct, buf, sizeof(saved_distinct)), 0);
	KUNIT_EXPECT_EQ(test, memcmp(buf, saved_distinct, sizeof(saved_distinct)), 0);
	KUNIT_ASSERT_EQ(test, dtab_distinct_load(fn, buf, sizeof(saved_distinct), &second.distinct,
						 NULL), 0);
	KUNIT_EXPECT_EQ(test, dtab_distinct_estimate(second.distinct),
			dtab_distinct_estimate(first.distinct));

	KUNIT_ASSERT_EQ(test, dtab_counts_save(first.counts, buf, sizeof(saved_counts)), 0);
	KUNIT_EXPECT_EQ(test, memcmp(buf, saved_counts, sizeof(saved_counts)), 0);
	KUNIT_ASSERT_EQ(test, dtab_counts_load(fn, buf, sizeof(saved_counts), &second.counts, NULL),
			0);
	KUNIT_EXPECT_EQ(test, dtab_counts_estimate(second.counts, 7),
			dtab_counts_estimate(first.counts, 7));
}

static void add_in_hardirq(struct irq_work *work)
{
	u64 key;

	for (key = 0; key < KEYS / 10; key++) {
		dtab_distinct_add(second.distinct, key);
		dtab_counts_add_batch(second.counts, &key, NULL, 1);
	}
	dtab_distinct_merge(first.distinct, second.distinct, NULL);
	dtab_counts_merge(first.counts, second.counts, NULL);
}

static void an_interrupt_adds_and_merges(struct kunit *test)
{
	const struct dtab_params params = {
		.scheme = IS_ENABLED(CONFIG_DTAB_ALL_SCHEMES) ? DTAB_CLMUL : DTAB_WORD,
		.flags = DTAB_SEEDED, .k = 8,
	};
	const struct dtab *fn = dtab_test_create(test, &params);
	u64 *keys = dtab_test_alloc(test, KEYS * sizeof(*keys)), estimate;
	static struct irq_work work;
	size_t i;

	dtab_test_needs(test, DTAB_SKETCH);
	create_pair(test, &first, fn, 1024, 4, 12);
	create_pair(test, &second, fn, 2048, 4, 12);
	for (i = 0; i < KEYS; i++)
		keys[i] = i + 100;
	dtab_distinct_add_batch(first.distinct, keys, KEYS);
	dtab_counts_add_batch(first.counts, keys, keys, KEYS);
	work = IRQ_WORK_INIT_HARD(add_in_hardirq);
	irq_work_queue(&work);
	irq_work_sync(&work);

	estimate = dtab_distinct_estimate(first.distinct);
	KUNIT_EXPECT_TRUE_MSG(test, estimate > 4600 && estimate < 5600, "%llu", estimate);
	KUNIT_EXPECT_EQ(test, dtab_counts_describe(first.counts)->total,
			(KEYS + 199) * KEYS / 2 + KEYS / 10);
	for (i = 100; i < KEYS / 10; i++)
		KUNIT_ASSERT_GT(test, dtab_counts_estimate(first.counts, i), i);
}

static void a_weak_function_is_refused(struct kunit *test)
{
	const struct dtab *fn = dtab_test_create(test, &seeded);

	dtab_test_needs(test, DTAB_SKETCH);
	KUNIT_EXPECT_EQ(test, dtab_counts_create(fn, 10, 4, &first.counts, NULL), -ERANGE);
	KUNIT_EXPECT_EQ(test, dtab_distinct_create(dtab_exported.keys32, 9, &first.distinct, NULL),
			-EINVAL);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(the_vectors_are_saved_and_loaded),
	KUNIT_CASE(an_interrupt_adds_and_merges),
	KUNIT_CASE(a_weak_function_is_refused),
	{}
};

static struct kunit_suite sketches_suite = {
	.name = "dtab_sketches", .test_cases = cases, .exit = destroy_pairs,
};

kunit_test_suite(sketches_suite);
