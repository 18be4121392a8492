// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The kernel gives the values of docs/spec.md, on any byte order and word size. */
#include "common.h"
#include "vectors.h"

static const void *next_vector(const struct dtab_vector *v, char *desc, bool large)
{
	for (v = v ? v + 1 : dtab_vectors; v < dtab_vectors + ARRAY_SIZE(dtab_vectors); v++) {
		if (large ? v->bytes > SZ_16M : v->bytes <= SZ_16M) {
			snprintf(desc, KUNIT_PARAM_DESC_SIZE, "%s", v->name);
			return v;
		}
	}
	return NULL;
}

static const void *next_small(const void *previous, char *desc)
{
	return next_vector(previous, desc, false);
}

static const void *next_large(const void *previous, char *desc)
{
	return next_vector(previous, desc, true);
}

static void check(struct kunit *test, const struct dtab_vector *v)
{
	const struct dtab *fn = dtab_test_create(test, &v->params);
	u8 *data = dtab_test_alloc(test, DTAB_VECTOR_MAX_LEN);
	unsigned int i;
	u64 hash;

	KUNIT_EXPECT_EQ(test, fn->info.flags, DTAB_SEEDED);
	for (i = 0; i < DTAB_VECTOR_KEYS; i++) {
		KUNIT_ASSERT_EQ(test, dtab_eval(fn, v->keys[i], &hash), 0);
		KUNIT_EXPECT_EQ_MSG(test, hash, v->hashes[i], "key %#llx", v->keys[i]);
	}

	for (i = 0; i < DTAB_VECTOR_MAX_LEN; i++)
		data[i] = DTAB_VECTOR_BYTE(i);
	for (i = 0; i < v->nr_strings; i++) {
		KUNIT_ASSERT_EQ(test, dtab_eval_bytes(fn, data, v->strings[i].len, &hash), 0);
		KUNIT_EXPECT_EQ_MSG(test, hash, v->strings[i].hash, "string %u", i);
	}
	dtab_test_paths(test, fn);
}

static void small_functions(struct kunit *test)
{
	check(test, test->param_value);
}

static void large_functions(struct kunit *test)
{
	check(test, test->param_value);
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(small_functions, next_small),
	DTAB_SLOW_CASE_PARAM(large_functions, next_large),
	{}
};

static struct kunit_suite vectors_suite = { .name = "dtab_vectors", .test_cases = cases };

kunit_test_suite(vectors_suite);
