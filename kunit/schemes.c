// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Every scheme at every width, unseeded. vectors.c has the seeded ones. */
#include "../core/schemes/clmul/clmul.h"
#include "common.h"

#if defined(DTAB_TEST_X86) || defined(DTAB_TEST_ARM64)
#include <linux/cpufeature.h>
#endif

struct request {
	u32 scheme, key_bits, hash_bits, k;
	struct dtab_shape shape;
};

static const struct request small[] = {
	{ DTAB_SIMPLE, 32, 32 }, { DTAB_SIMPLE, 32, 64 },
	{ DTAB_SIMPLE, 64, 32 }, { DTAB_SIMPLE, 64, 64 },
	{ DTAB_POLY, 32, 32 }, { DTAB_POLY, 32, 64 },
	{ DTAB_POLY, 64, 32 }, { DTAB_POLY, 64, 64 },
	{ DTAB_POLY, 32, 32, 2 }, { DTAB_POLY, 64, 64, 2 },
	{ DTAB_POLY, 32, 32, 13 }, { DTAB_POLY, 64, 64, 13 },
	{ DTAB_POLY, 32, 32, 1000 }, { DTAB_POLY, 64, 64, 1000 },
	{ DTAB_COMPACT32, 32, 32 }, { DTAB_COMPACT32, 32, 64, 5 },
	{ DTAB_DOUBLE32, 32, 32 }, { DTAB_DOUBLE32, 32, 64 },
	{ DTAB_RECURSIVE, 32, 32 }, { DTAB_RECURSIVE, 32, 64 },
	/* Characters that straddle bytes, and a short last one. */
	{ DTAB_DOUBLE, 32, 32, 8, { 3, 11, 13, 27 } },
	{ DTAB_DOUBLE, 64, 64, 4, { 8, 8, 12, 81 } },
	{ DTAB_AUTO, 32, 32, 5 },
	{ DTAB_GRID, 32, 32 }, { DTAB_GRID, 32, 64, 30 }, { DTAB_GRID, 32, 32, 16 },
	{ DTAB_WORD, 64, 64 }, { DTAB_WORD, 64, 32, 33 }, { DTAB_WORD, 64, 64, 8 },
	{ DTAB_CLMUL, 64, 64 }, { DTAB_CLMUL, 64, 32, 31 }, { DTAB_CLMUL, 64, 64, 8 },
	{ DTAB_FASTEST, 32, 32, 8 }, { DTAB_FASTEST, 64, 64, 5 },
};

static const struct request large[] = {
	{ DTAB_POLY, 64, 64, 20000 }, { DTAB_WORD, 64, 64, DTAB_MAX_K },
	{ DTAB_CLMUL, 64, 64, DTAB_MAX_K },
	{ DTAB_GRID, 32, 32, 1000 }, { DTAB_GRID, 32, 64, DTAB_MAX_K },
	{ DTAB_AUTO, 32, 32 }, { DTAB_AUTO, 32, 64 },
	{ DTAB_AUTO, 64, 32 }, { DTAB_AUTO, 64, 64 },
	{ DTAB_DOUBLE, 32, 32 }, { DTAB_DOUBLE, 32, 64 },
	{ DTAB_DOUBLE, 64, 32 }, { DTAB_DOUBLE, 64, 64 },
	{ DTAB_DOUBLE, 32, 32, 256 }, { DTAB_DOUBLE, 32, 32, 1000 },
	{ DTAB_TRIPLE64, 64, 32 }, { DTAB_TRIPLE64, 64, 64 },
	/* These take seconds each. vectors.c has their other width. */
	{ DTAB_RECURSIVE, 64, 32 }, { DTAB_DOUBLE64, 64, 32 },
};

static void describe(const struct request *r, char *desc)
{
	snprintf(desc, KUNIT_PARAM_DESC_SIZE, "%s, %u to %u bits, k=%u",
		 dtab_scheme_name(r->scheme), r->key_bits, r->hash_bits, r->k);
}

KUNIT_ARRAY_PARAM(small, small, describe);
KUNIT_ARRAY_PARAM(large, large, describe);

static struct dtab *create(struct kunit *test, const struct request *r)
{
	const struct dtab_params params = {
		.scheme = r->scheme, .key_bits = r->key_bits, .hash_bits = r->hash_bits,
		.k = r->k, .shape = r->shape,
	};

	return dtab_test_create(test, &params);
}

static struct dtab *check(struct kunit *test, const struct request *r)
{
	struct dtab *fn = create(test, r);
	const struct dtab_info *info = dtab_describe(fn);

	KUNIT_EXPECT_NE(test, info->scheme, DTAB_AUTO);
	KUNIT_EXPECT_NE(test, info->scheme, DTAB_FASTEST);
	if (r->scheme != DTAB_AUTO && r->scheme != DTAB_FASTEST)
		KUNIT_EXPECT_EQ(test, info->scheme, r->scheme);
	KUNIT_EXPECT_EQ(test, info->flags, 0);
	KUNIT_EXPECT_EQ(test, info->key_bits, r->key_bits);
	KUNIT_EXPECT_EQ(test, info->hash_bits, r->hash_bits);
	KUNIT_EXPECT_GE(test, info->k, r->k);
	KUNIT_EXPECT_GE(test, info->failure_bits, 64);
	dtab_test_paths(test, fn);
	return fn;
}

static void small_functions(struct kunit *test)
{
	const struct dtab *fn = check(test, test->param_value);
	const struct dtab *again = create(test, test->param_value);

	KUNIT_EXPECT_TRUE(test, dtab_eval32(fn, 0) != dtab_eval32(again, 0) ||
			  dtab_eval32(fn, 1) != dtab_eval32(again, 1));
}

static void large_functions(struct kunit *test)
{
	check(test, test->param_value);
}

/* How many 128-bit lanes the processor can multiply at once, leaving AVX-512 aside. */
#ifdef DTAB_TEST_X86
static u32 multiplier_lanes(void)
{
	if (!boot_cpu_has(X86_FEATURE_PCLMULQDQ) || !boot_cpu_has(X86_FEATURE_SSSE3))
		return 0;
	return boot_cpu_has(X86_FEATURE_VPCLMULQDQ) && boot_cpu_has(X86_FEATURE_AVX) &&
	       boot_cpu_has(X86_FEATURE_AVX2) && boot_cpu_has(X86_FEATURE_BMI2) ? 2 : 1;
}
#elif defined(DTAB_TEST_ARM64)
#define multiplier_lanes()	(cpu_have_named_feature(PMULL) ? 1 : 0)
#else
#define multiplier_lanes()	0
#endif

/* The other cases see only the widest. A degree above 2,016 is taken in parts. */
static void every_path_of_clmul(struct kunit *test)
{
	static const struct request requests[] = {
		{ DTAB_CLMUL, 64, 64, 63 }, { DTAB_CLMUL, 64, 32, 100 },
		{ DTAB_CLMUL, 64, 64, 2020 },
	};
	size_t i;
	u32 lanes;

	dtab_test_needs(test, DTAB_ALL_SCHEMES);
	for (lanes = 1; lanes <= DTAB_CLMUL_MAX_LANES; lanes *= 2)
		KUNIT_ASSERT_EQ(test, !!dtab_clmul_path_of(lanes), lanes <= multiplier_lanes());
	for (i = 0; i < ARRAY_SIZE(requests); i++) {
		struct dtab *fn = create(test, &requests[i]);

		/* No lanes at all give plain C. */
		for (lanes = 0; lanes <= multiplier_lanes(); lanes = 2 * lanes ?: 1) {
			KUNIT_ASSERT_EQ(test, dtab_clmul_tune(fn, dtab_clmul_path_of(lanes)), 0);
			dtab_test_paths(test, fn);
		}
	}
}

static void fastest_never_takes_clmul(struct kunit *test)
{
	const struct request fastest = { DTAB_FASTEST, 64, 64 };

	KUNIT_EXPECT_EQ(test, create(test, &fastest)->info.scheme, DTAB_WORD);
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(small_functions, small_gen_params),
	DTAB_SLOW_CASE_PARAM(large_functions, large_gen_params),
	KUNIT_CASE(every_path_of_clmul),
	KUNIT_CASE(fastest_never_takes_clmul),
	{}
};

static struct kunit_suite schemes_suite = { .name = "dtab_schemes", .test_cases = cases };

kunit_test_suite(schemes_suite);
