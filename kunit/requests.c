// SPDX-License-Identifier: GPL-2.0 OR MIT
/* What the API refuses, and that it says why. */
#include "common.h"
#include "refusals.h"

static void describe(const struct dtab_refusal *r, char *desc)
{
	snprintf(desc, KUNIT_PARAM_DESC_SIZE, "%s", r->name);
}

KUNIT_ARRAY_PARAM(refusals, dtab_refusals, describe);

static void bad_requests(struct kunit *test)
{
	const struct dtab_refusal *r = test->param_value;
	unsigned long charged = dtab_charged_bytes();
	struct dtab *fn = ERR_PTR(-EBUSY);
	const char *why = NULL;

	/* A malformed request is refused before its scheme is missed. */
	if (r->error != EINVAL && r->params.scheme != DTAB_COMPACT32)
		dtab_test_needs(test, DTAB_ALL_SCHEMES);
	KUNIT_EXPECT_EQ(test, dtab_check(&r->params, NULL, NULL), -r->error);
	KUNIT_EXPECT_EQ(test, dtab_create(&r->params, &fn, &why), -r->error);
	KUNIT_EXPECT_NULL(test, fn);
	KUNIT_EXPECT_TRUE(test, why && *why);
	KUNIT_EXPECT_EQ(test, dtab_charged_bytes(), charged);
}

/* With its option, each of these requests is granted. */
static void a_scheme_that_was_left_out_is_named(struct kunit *test)
{
	struct dtab_params params = {};
	const char *why;
	int err;

	for (params.scheme = DTAB_AUTO; dtab_scheme_name(params.scheme); params.scheme++) {
		params.flags = params.scheme == DTAB_FASTEST ? 0 : DTAB_SEEDED;
		err = dtab_check(&params, NULL, &why);
		if (IS_ENABLED(CONFIG_DTAB_ALL_SCHEMES) || !dtab_test_is_optional(&params)) {
			KUNIT_EXPECT_EQ(test, err, 0);
		} else {
			KUNIT_ASSERT_EQ(test, err, -EOPNOTSUPP);
			KUNIT_EXPECT_NOT_NULL(test, strstr(why, "CONFIG_DTAB_ALL_SCHEMES"));
		}
	}
	params = (struct dtab_params){ .scheme = DTAB_FASTEST, .key_bits = 32, .k = 101 };
	KUNIT_EXPECT_EQ(test, dtab_check(&params, NULL, NULL),
			IS_ENABLED(CONFIG_DTAB_ALL_SCHEMES) ? 0 : -EOPNOTSUPP);
}

static void the_cap_is_inclusive(struct kunit *test)
{
	const struct dtab_params params = { .scheme = DTAB_COMPACT32, .max_bytes = 404 * SZ_1K };

	KUNIT_EXPECT_EQ(test, dtab_check(&params, NULL, NULL), 0);
}

static void wide_keys_are_not_cut(struct kunit *test)
{
	const struct dtab *fn = dtab_exported.keys32;
	u64 hash = 7, wide[2] = {};
	u32 narrow[2] = {};

	KUNIT_EXPECT_EQ(test, dtab_eval(fn, BIT_ULL(32), &hash), -ERANGE);
	KUNIT_EXPECT_EQ(test, dtab_eval_bytes(fn, "key", 3, &hash), -EINVAL);
	KUNIT_EXPECT_EQ(test, hash, 7);
	KUNIT_EXPECT_EQ(test, dtab_eval_batch(fn, wide, narrow, 2), -EINVAL);
	KUNIT_EXPECT_EQ(test, dtab_eval_batch(fn, narrow, wide, 2), -EINVAL);
	KUNIT_EXPECT_EQ(test, dtab_eval_batch(dtab_exported.keys64, wide, narrow, 2), -EINVAL);
}

static void arrays_are_equal_or_apart(struct kunit *test)
{
	const struct dtab_params params = { .scheme = DTAB_COMPACT32, .hash_bits = 64 };
	const struct dtab *fn = dtab_exported.keys32, *widening = dtab_test_create(test, &params);
	u32 a[8] __aligned(8) = {};

	KUNIT_EXPECT_EQ(test, dtab_eval_batch(fn, a, a + 3, 4), -EINVAL);
	KUNIT_EXPECT_EQ(test, dtab_eval_batch(fn, a + 3, a, 4), -EINVAL);
	KUNIT_EXPECT_EQ(test, dtab_eval_array(widening, a, 4, a, 8, 2), -EINVAL);
	KUNIT_EXPECT_NULL(test, memchr_inv(a, 0, sizeof(a)));
	KUNIT_EXPECT_EQ(test, dtab_eval_batch(fn, a, a + 4, 4), 0);
	KUNIT_EXPECT_EQ(test, dtab_eval_batch(fn, a + 4, a, 4), 0);
}

static void names_round_trip(struct kunit *test)
{
	int scheme;

	for (scheme = DTAB_AUTO; scheme <= DTAB_FASTEST; scheme++)
		KUNIT_EXPECT_EQ(test, dtab_scheme_by_name(dtab_scheme_name(scheme)), scheme);
	KUNIT_EXPECT_EQ(test, dtab_scheme_by_name("compact32"), 12);
	KUNIT_EXPECT_NULL(test, dtab_scheme_name(DTAB_COMPACT32 + 1));
	KUNIT_EXPECT_EQ(test, dtab_scheme_by_name("double3"), -EINVAL);
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(bad_requests, refusals_gen_params),
	KUNIT_CASE(a_scheme_that_was_left_out_is_named),
	KUNIT_CASE(the_cap_is_inclusive),
	KUNIT_CASE(wide_keys_are_not_cut),
	KUNIT_CASE(arrays_are_equal_or_apart),
	KUNIT_CASE(names_round_trip),
	{}
};

static struct kunit_suite requests_suite = { .name = "dtab_requests", .test_cases = cases };

kunit_test_suite(requests_suite);
