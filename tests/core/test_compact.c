// SPDX-License-Identifier: GPL-2.0 OR MIT
/* compact32: the rule and the distribution of its first level, and its tuned paths. */
#include "agree.h"
#include "kunit/compact_rule.h"

static unsigned int yields;
static const u8 *replayed;

typeof(dtab_random) __real_dtab_random, __wrap_dtab_random;
typeof(dtab_yield) __wrap_dtab_yield;

int __wrap_dtab_random(void *buf, size_t len)
{
	if (!replayed)
		return __real_dtab_random(buf, len);
	memcpy(buf, replayed, len);
	replayed += len;
	return 0;
}

int __wrap_dtab_yield(void)
{
	yields++;
	return 0;
}

static void test_rule(const char *name, const struct dtab_tables *level)
{
	u32 table, n, j, most = 0, highest = 0;

	for (table = 0; table < 3; table++) {
		for (n = 0; n < rows_of_table(table); n++) {
			most = max(most, most_agreeing(level->table[table], n));
			for (j = 0; j < 36; j++)
				highest = max(highest, row_entry(level->table[table], n, j));
		}
	}
	tap_ok(most == 2 && highest == 341, "%s: rows agree in up to %u positions, and reach %u",
	       name, most, highest);
}

static u64 words[2048 * DTAB_COMPACT_WORDS];
static u8 *scratch[] = { (u8 *)words };
static const struct dtab_tables one_table = { .table = scratch };

/* With one more agreement allowed, the same check sees it. */
static void test_check(void)
{
	static const u8 key[DTAB_SEED_BYTES] = { 1 };
	const struct dtab_compact_rule lax = { 512, 36, 342, 3 };
	u32 n, most = 0;
	int err = dtab_compact_draw(&one_table, 0, &lax, key, GFP_KERNEL);

	for (n = 0; n < lax.rows; n++)
		most = max(most, most_agreeing(scratch[0], n));
	tap_ok(!err && most == 3, "the check finds rows that agree in three positions");
}

/* Given each 16-bit word once, an unbiased draw gives each value equally often. */
static void test_no_bias(void)
{
	/* 32 * 2048 entries use up the words, as no row is refused. */
	const struct dtab_compact_rule all = { 2048, 32, 342, 32 };
	static u16 stream[2 * 65536];
	u32 count[342] = {}, i, wrong;

	for (i = 0; i < ARRAY_SIZE(stream); i++)
		stream[i] = htole16(i < 65536 ? i * 40503 : 65535);
	replayed = (u8 *)stream;
	wrong = !!dtab_compact_draw(&one_table, 0, &all, NULL, GFP_KERNEL);
	replayed = NULL;
	for (i = 0; i < 342 * 191; i++)
		count[row_entry(scratch[0], i / 32, i % 32)]++;
	for (i = 0; i < 342; i++)
		wrong += count[i] != 191;
	tap_ok(!wrong, "each of the 342 values has exactly 191 of the 16-bit words");
}

int main(void)
{
	struct dtab *narrow = create((struct dtab_params){ DTAB_COMPACT32 }), *wide, *fresh;
	const struct dtab_info *info = dtab_describe(narrow);
	struct dtab_info weak;

	tap_ok(yields >= 5120 / 64, "building the level yields: %u times", yields);
	tap_ok(info->k == 100 && info->failure_bits == 64 && info->table_bytes == 404 << 10 &&
	       info->shared_bytes == 240 << 10 && dtab_charged_bytes() == info->table_bytes,
	       "it is 100-independent in 404 KiB");
	tap_ok(!dtab_check(&(struct dtab_params){ DTAB_COMPACT32, DTAB_SEEDED, .k = 2 }, &weak,
			   NULL) && !memcmp(&weak, info, sizeof(weak)),
	       "a smaller k gives the same function");

	wide = create((struct dtab_params){ DTAB_COMPACT32, .hash_bits = 64 });
	if (dtab_create(&(struct dtab_params){ DTAB_COMPACT32 }, &fresh, NULL))
		abort();
	tap_ok(wide->levels.shared[0] == narrow->levels.shared[0] &&
	       fresh->levels.shared[0] != narrow->levels.shared[0],
	       "seeded functions share a level, and others have another");
	test_rule("the constant level", &narrow->levels.shared[0]->tables);
	test_rule("a fresh level", &fresh->levels.shared[0]->tables);
	test_check();
	test_no_bias();

	tap_ok(agrees(narrow) && agrees(wide), "the tuned paths are right at both widths");
	dtab_destroy(narrow);
	dtab_destroy(wide);
	dtab_destroy(fresh);
	return tap_done();
}
