// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Who shares tables, who pays for them, and what happens when they do not fit. */
#include <linux/mm.h>
#include <linux/vmalloc.h>

#include "common.h"

/* About 1 MiB in all. */
static const struct dtab_params small = {
	.scheme = DTAB_DOUBLE, .k = 4, .shape = { 3, 11, 13, 27 },
};

static void a_further_function_costs_its_second_level(struct kunit *test)
{
	unsigned long before = dtab_charged_bytes();
	struct dtab *first = dtab_test_create(test, &small), *second;
	struct dtab_info info = *dtab_describe(first);
	u64 hash;

	KUNIT_EXPECT_EQ(test, dtab_charged_bytes() - before, info.table_bytes);
	second = dtab_test_create(test, &small);
	KUNIT_EXPECT_EQ(test, dtab_charged_bytes() - before,
			2 * info.table_bytes - info.shared_bytes);

	/* The level outlives the function that built it. */
	hash = dtab_eval32(second, 1);
	dtab_test_destroy(test, first);
	KUNIT_EXPECT_EQ(test, dtab_charged_bytes() - before, info.table_bytes);
	KUNIT_EXPECT_EQ(test, dtab_eval32(second, 1), hash);
	dtab_test_destroy(test, second);
	KUNIT_EXPECT_EQ(test, dtab_charged_bytes(), before);
}

/* Otherwise a seed would mean something else while an unseeded function lives. */
static void seeded_and_fresh_levels_stay_apart(struct kunit *test)
{
	struct dtab_params seeded = small;
	struct dtab *fn;
	u64 alone;

	seeded.flags = DTAB_SEEDED;
	fn = dtab_test_create(test, &seeded);
	alone = dtab_eval32(fn, 1);
	dtab_test_destroy(test, fn);

	dtab_test_create(test, &small);
	KUNIT_EXPECT_EQ(test, dtab_eval32(dtab_test_create(test, &seeded), 1), alone);
}

static void triple64_reuses_the_level_of_double32(struct kunit *test)
{
	const struct dtab_params params = { .scheme = DTAB_TRIPLE64, .hash_bits = 32 };
	const struct dtab_params double32 = { .scheme = DTAB_DOUBLE32 };
	const struct dtab *fn = dtab_test_create(test, &params);

	KUNIT_EXPECT_PTR_EQ(test, fn->levels.shared[1],
			    dtab_test_create(test, &double32)->levels.shared[0]);
}

static int carry_on(void)
{
	cond_resched();
	return 0;
}

static void a_budget_is_exact(struct kunit *test)
{
	struct dtab_budget budget = {};
	struct dtab_plan plan;
	struct dtab *fn;
	const char *why;

	dtab_test_needs(test, DTAB_ALL_SCHEMES);
	KUNIT_ASSERT_EQ(test, dtab_plan(&small, &plan, &why), 0);
	budget.limit = plan.info.table_bytes - 1;
	KUNIT_ASSERT_EQ(test, dtab_core_build(&plan, NULL, &budget, carry_on, &fn), -E2BIG);
	KUNIT_EXPECT_EQ(test, atomic_long_read(&budget.used), 0);

	budget.limit++;
	KUNIT_ASSERT_EQ(test, dtab_core_build(&plan, NULL, &budget, carry_on, &fn), 0);
	KUNIT_EXPECT_EQ(test, atomic_long_read(&budget.used), budget.limit);
	dtab_destroy(fn);
	KUNIT_EXPECT_EQ(test, atomic_long_read(&budget.used), 0);
}

static void too_big_for_the_machine(struct kunit *test)
{
	const struct dtab_params huge = {
		.scheme = DTAB_DOUBLE, .k = 2, .shape = { 3, 22, 24, 256 },
	};
	unsigned long before = dtab_charged_bytes();
	struct dtab_info info;
	struct dtab *fn;

	dtab_test_needs(test, DTAB_ALL_SCHEMES);
	dtab_test_needs(test, DTAB_DEV);
	KUNIT_ASSERT_EQ(test, dtab_check(&huge, &info, NULL), 0);
	if (info.table_bytes >> PAGE_SHIFT <= totalram_pages())
		kunit_skip(test, "the largest function fits this machine");
	KUNIT_EXPECT_EQ(test, dtab_create(&huge, &fn, NULL), -ENOMEM);
	KUNIT_EXPECT_EQ(test, dtab_charged_bytes(), before);
	dtab_test_create(test, &small);
}

static void every_block_starts_a_cache_line(struct kunit *test)
{
	size_t bytes;

	for (bytes = 1; bytes <= 2 * PAGE_SIZE; bytes += 1 + bytes / 16) {
		void *mem = dtab_mem_alloc(bytes, GFP_KERNEL_ACCOUNT);

		KUNIT_ASSERT_NOT_NULL(test, mem);
		KUNIT_EXPECT_TRUE(test, IS_ALIGNED((unsigned long)mem, DTAB_LINE_BYTES));
		memset(mem, 0, bytes);
		dtab_mem_free(mem, bytes);
	}
}

#if BITS_PER_LONG == 32
/*
 * Blocks of the first size come from the vmalloc area. Those of the second come
 * from low memory, and then from high memory if there is any to spare.
 */
static void small_machines_keep_room(struct kunit *test)
{
	static const size_t sizes[] = { 2 * DTAB_BLOCK_BYTES, DTAB_BLOCK_BYTES / 4 };
	void **taken = dtab_test_alloc(test, 4096 * sizeof(*taken)), *theirs;
	struct sysinfo before, after;
	size_t s, n;

	dtab_test_needs(test, DTAB_DEV);
	si_meminfo(&before);
	for (s = 0; s < ARRAY_SIZE(sizes); s++) {
		for (n = 0; (taken[n] = dtab_mem_alloc(sizes[s], GFP_KERNEL)); n++)
			cond_resched();
		theirs = vmalloc(SZ_16M);
		KUNIT_EXPECT_GT(test, n, 0);
		si_meminfo(&after);
		if (before.freehigh > SZ_128M / PAGE_SIZE)
			KUNIT_EXPECT_LT(test, after.freehigh + SZ_32M / PAGE_SIZE, before.freehigh);
		KUNIT_EXPECT_NOT_NULL(test, theirs);
		vfree(theirs);
		while (n--)
			dtab_mem_free(taken[n], sizes[s]);
	}
}
#endif

static struct kunit_case cases[] = {
	KUNIT_CASE(a_further_function_costs_its_second_level),
	KUNIT_CASE(seeded_and_fresh_levels_stay_apart),
	KUNIT_CASE_SLOW(triple64_reuses_the_level_of_double32),
	KUNIT_CASE(a_budget_is_exact),
	KUNIT_CASE(too_big_for_the_machine),
	KUNIT_CASE(every_block_starts_a_cache_line),
#if BITS_PER_LONG == 32
	KUNIT_CASE(small_machines_keep_room),
#endif
	{}
};

static struct kunit_suite memory_suite = { .name = "dtab_memory", .test_cases = cases };

kunit_test_suite(memory_suite);
