// SPDX-License-Identifier: GPL-2.0 OR MIT
/* <dtab/salt.h> in a module. */
#include <linux/random.h>

#include "common.h"
#include "salt_model.h"

#define SALTS	20

/* Each length ends at the red zone, and so has another alignment. */
static void every_length(struct kunit *test)
{
	u8 *end = dtab_test_alloc(test, DTAB_SALT_SHORT) + DTAB_SALT_SHORT;
	struct dtab_salt salt;
	size_t len, i;

	for (i = 0; i < SALTS; i++) {
		dtab_salt_init(&salt);
		get_random_bytes(end - DTAB_SALT_SHORT, DTAB_SALT_SHORT);
		for (len = 0; len <= DTAB_SALT_SHORT; len++)
			KUNIT_ASSERT_TRUE(test, model_agrees(end - len, len, &salt));
		KUNIT_ASSERT_TRUE(test, model_agrees(end - 3, 3, &salt));
		KUNIT_ASSERT_TRUE(test, model_agrees(end - 13, 13, &salt));
		KUNIT_ASSERT_TRUE(test, model_agrees(end - 38, 38, &salt));
		KUNIT_ASSERT_TRUE(test, model_agrees(end - 64, 64, &salt));
	}
}

static void long_data(struct kunit *test)
{
	static const size_t lengths[] = { 65, 72, 1025 };
	struct dtab_salt salt;
	size_t i;

	dtab_salt_init(&salt);
	for (i = 0; i < ARRAY_SIZE(lengths); i++) {
		u8 *data = dtab_test_alloc(test, lengths[i]);

		get_random_bytes(data, lengths[i]);
		KUNIT_EXPECT_TRUE(test, model_agrees_long(data, lengths[i], &salt));
	}
}

/* The linters run sparse on this too. */
static void words_in_any_byte_order(struct kunit *test)
{
	const __be32 address = cpu_to_be32(0xc0000201);
	const __be16 port = cpu_to_be16(443);
	const u32 array[] = { (__force u32)address, (__force u16)port, 7 };
	struct dtab_salt salt;

	dtab_salt_init(&salt);
	KUNIT_EXPECT_EQ(test, dtab_salted_k2(DTAB_WORDS(address, port, 7), &salt),
			model_k2((const u8 *)array, sizeof(array), sizeof(array), &salt));
}

/* Two draws have a word in common with a chance of 2^-58. */
static void a_draw_renews_every_word(struct kunit *test)
{
	struct dtab_salt salt[2] = {};
	size_t i;

	KUNIT_EXPECT_LE(test, sizeof(salt[0]), 192);
	dtab_salt_init(&salt[0]);
	dtab_salt_init(&salt[1]);
	for (i = 0; i < sizeof(salt[0]) / sizeof(u64); i++)
		KUNIT_EXPECT_NE(test, ((u64 *)&salt[0])[i], ((u64 *)&salt[1])[i]);
	for (i = 0; i < ARRAY_SIZE(salt[0].coef); i++)
		KUNIT_EXPECT_LE(test, salt[0].coef[i], MODEL_PRIME);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(every_length),
	KUNIT_CASE(long_data),
	KUNIT_CASE(words_in_any_byte_order),
	KUNIT_CASE(a_draw_renews_every_word),
	{}
};

static struct kunit_suite salt_suite = { .name = "dtab_salt", .test_cases = cases };

kunit_test_suite(salt_suite);
