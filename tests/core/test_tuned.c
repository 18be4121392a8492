// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Every tuned path of tabulation equals the reference, and the reference reads every table. */
#include "agree.h"
#include "core/schemes/tabulation/tabulation.h"

#define SHAPES		150

static void test_named(void)
{
	static const struct {
		struct dtab_params params;
		enum dtab_path path;
	} cases[] = {
		{ { .scheme = DTAB_DOUBLE32 }, DTAB_PATH_DOUBLE32 },
		{ { .scheme = DTAB_DOUBLE32, .hash_bits = 64 }, DTAB_PATH_DOUBLE },
		{ { .scheme = DTAB_DOUBLE, .k = 256, .shape = { 2, 16, 16, 35 } },
		  DTAB_PATH_DOUBLE },
		{ { .scheme = DTAB_TRIPLE64, .hash_bits = 32 }, DTAB_PATH_TRIPLE },
		{ { .scheme = DTAB_RECURSIVE }, DTAB_PATH_TRIPLE },
		{ { .scheme = DTAB_SIMPLE }, DTAB_PATH_SIMPLE },
		{ { .scheme = DTAB_SIMPLE, .hash_bits = 64 }, DTAB_PATH_SIMPLE },
		{ { .scheme = DTAB_SIMPLE, .key_bits = 64 }, DTAB_PATH_SIMPLE },
		{ { .scheme = DTAB_SIMPLE, .key_bits = 64, .hash_bits = 32 }, DTAB_PATH_SIMPLE },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		struct dtab *fn = create(cases[i].params);

		tap_ok(dtab_tabulation_of(fn)->path == cases[i].path && agrees(fn),
		       "%s, %u to %u bits, takes a tuned path that equals the reference",
		       dtab_scheme_name(fn->info.scheme), fn->info.key_bits, fn->info.hash_bits);
		dtab_destroy(fn);
	}
}

/* A shape for @key_bits with small tables, and sometimes more characters than a group holds. */
static struct dtab_shape some_shape(u32 key_bits, u32 most_out_bits, u32 most_derived)
{
	struct dtab_shape s;

	do {
		s.chars = between(2, DTAB_MAX_CHARS);
		s.in_bits = DIV_ROUND_UP(key_bits, s.chars);
	} while (s.in_bits > 11 || (s.chars - 1) * s.in_bits >= key_bits);
	s.out_bits = between(4, most_out_bits);
	s.derived = between(1, most_derived);
	return s;
}

static bool plan_agrees(struct dtab_plan *plan, unsigned int *tuned)
{
	static const u8 seed[DTAB_SEED_BYTES] = { 1 };
	struct dtab *fn;
	bool same;

	plan->info.hash_bits = 32 << between(0, 1);
	dtab_plan_levels(plan);
	if (dtab_core_build(plan, seed, NULL, dtab_yield, &fn))
		return false;
	same = agrees(fn);
	*tuned += dtab_tabulation_of(fn)->path != DTAB_PATH_REFERENCE;
	dtab_core_destroy(fn);
	return same;
}

static void test_shapes(void)
{
	unsigned int tuned = 0, bad = 0, i;

	for (i = 0; i < SHAPES; i++) {
		struct dtab_plan plan = { .info.scheme = DTAB_DOUBLE, .depth = 1 + i % 2 };

		plan.info.key_bits = 32 << between(0, 1);
		if (plan.depth == 1) {
			plan.level[0].shape = some_shape(plan.info.key_bits, 10, DTAB_MAX_DERIVED);
		} else {
			plan.level[0].shape = some_shape(plan.info.key_bits, 32, 12);
			plan.level[1].shape = some_shape(plan.level[0].shape.out_bits, 8, 40);
		}
		bad += !plan_agrees(&plan, &tuned);
	}
	tap_ok(!bad && tuned > SHAPES / 2, "%u random shapes, %u tuned, equal the reference",
	       SHAPES, tuned);
}

/* How many characters a word yields depends on their width. */
static void test_widths(void)
{
	unsigned int tuned = 0, bad = 0, bits;

	for (bits = DTAB_MIN_OUT_BITS; bits <= 22; bits++) {
		struct dtab_plan plan = { .info = { DTAB_DOUBLE, .key_bits = 32 }, .depth = 1 };

		plan.level[0].shape = (struct dtab_shape){ 2, 16, bits, 64 / bits + 3 };
		bad += !plan_agrees(&plan, &tuned);
	}
	tap_ok(!bad && tuned == 23 - DTAB_MIN_OUT_BITS, "every derived width equals the reference");
}

static void test_every_table(void)
{
	struct dtab *fn = create((struct dtab_params){ .scheme = DTAB_DOUBLE32 });
	u32 key = 0xc0a80101, before = dtab_core_one(fn, key), felt = 0, after, j;

	for (j = 0; j < fn->info.shape.derived; j++) {
		u8 *entry = fn->levels.bottom.table[j] +
			    sizeof(u32) * dtab_core_bottom_char(&fn->levels, key, j);

		*entry ^= 1;
		dtab_core_batch(fn, &key, &after, 1);
		felt += after == (before ^ 1) && dtab_core_one(fn, key) == after;
		*entry ^= 1;
	}
	tap_ok(felt == 20, "each of double32's 20 tables affects the hash");
	dtab_destroy(fn);
}

int main(void)
{
	test_named();
	test_shapes();
	test_widths();
	test_every_table();
	return tap_done();
}
