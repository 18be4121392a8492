// SPDX-License-Identifier: GPL-2.0 OR MIT
/* What makes double tabulation double. */
#include "common.h"

#define RECTANGLES	64
#define BATCH		40

static const struct dtab_params double32 = {
	.scheme = DTAB_DOUBLE32, .flags = DTAB_SEEDED, .seed = { 42 },
};

static void seeded_values(struct kunit *test)
{
	static const struct {
		u32 key, hash[2];
	} known[] = {
		{ 0, { 0x880eec95, 0x0f30e823 } },
		{ 1, { 0xaab9ea7f, 0x645a3519 } },
		{ 65536, { 0xdcb27799, 0xa4b4901a } },
		{ 0xc0a80101, { 0xada73872, 0x19bc7ba5 } },
		{ 0xffffffff, { 0x665a905f, 0xb9890305 } },
	};
	struct dtab_params counting = double32;
	const struct dtab *fn[2];
	size_t i;

	for (i = 0; i < DTAB_SEED_BYTES; i++)
		counting.seed[i] = i;
	fn[0] = dtab_test_create(test, &double32);
	fn[1] = dtab_test_create(test, &counting);
	for (i = 0; i < ARRAY_SIZE(known); i++) {
		KUNIT_EXPECT_EQ(test, dtab_eval32(fn[0], known[i].key), known[i].hash[0]);
		KUNIT_EXPECT_EQ(test, dtab_eval32(fn[1], known[i].key), known[i].hash[1]);
	}
}

/* Flipping bits of the entry that a key picks, in any one table, flips them in its hash. */
static void every_table_affects_the_hash(struct kunit *test)
{
	const struct dtab_params params = { .scheme = DTAB_DOUBLE32 };
	const struct dtab *fn = dtab_test_create(test, &params);
	u32 keys[BATCH], hashes[BATCH], j;
	size_t i;

	KUNIT_ASSERT_EQ(test, fn->levels.bottom.layout.shape.chars, 20);
	for (i = 0; i < BATCH; i++)
		keys[i] = dtab_test_key(i, 32);

	for (j = 0; j < 20; j++) {
		for (i = 0; i < BATCH; i += BATCH - 1) {
			u8 *entry = fn->levels.bottom.table[j] +
				    4 * dtab_core_bottom_char(&fn->levels, keys[i], j);
			u32 flipped = ~dtab_eval32(fn, keys[i]);

			put_unaligned_le32(~get_unaligned_le32(entry), entry);
			KUNIT_ASSERT_EQ(test, dtab_eval_batch(fn, keys, hashes, BATCH), 0);
			KUNIT_EXPECT_EQ_MSG(test, hashes[i], flipped, "table %u", j);
			KUNIT_EXPECT_EQ_MSG(test, dtab_eval32(fn, keys[i]), flipped, "table %u", j);
			KUNIT_EXPECT_EQ_MSG(test, dtab_core_reference(fn, keys[i]), flipped,
					    "table %u", j);
		}
	}
}

/* How many sets of four keys {a, b} x {c, d} have hashes that XOR to zero. */
static int cancelling_rectangles(const struct dtab *fn)
{
	int count = 0, i;

	for (i = 0; i < RECTANGLES; i++) {
		u32 ac = dtab_test_key(2 * i, 32), bd = dtab_test_key(2 * i + 1, 32);
		u32 ad = (ac & 0xffff0000) | (bd & 0xffff), bc = ac ^ bd ^ ad;

		count += !(dtab_eval32(fn, ac) ^ dtab_eval32(fn, ad) ^
			   dtab_eval32(fn, bc) ^ dtab_eval32(fn, bd));
	}
	return count;
}

static void rectangles_cancel_under_simple_only(struct kunit *test)
{
	const struct dtab_params simple = { .scheme = DTAB_SIMPLE };

	KUNIT_EXPECT_EQ(test, cancelling_rectangles(dtab_test_create(test, &simple)), RECTANGLES);
	/* One may cancel by chance, at 2^-26. */
	KUNIT_EXPECT_LE(test, cancelling_rectangles(dtab_exported.keys32), 1);
	if (IS_ENABLED(CONFIG_DTAB_DEV))
		KUNIT_EXPECT_LE(test, cancelling_rectangles(dtab_device.keys32), 1);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(seeded_values),
	KUNIT_CASE(every_table_affects_the_hash),
	KUNIT_CASE(rectangles_cancel_under_simple_only),
	{}
};

static struct kunit_suite double32_suite = { .name = "dtab_double32", .test_cases = cases };

kunit_test_suite(double32_suite);
