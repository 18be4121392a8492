// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The theorems by brute force, on shapes that have 16 keys. */
#include <math.h>
#include <string.h>

#include "core/bound.h"
#include "tiny.h"

#define KEYS		16
#define MAX_POSITIONS	32
#define DRAWS		20000

/* Bit y of @with[x][j] says that keys x and y have the same character in position j. */
struct sharing {
	u32 positions;
	uint16_t with[KEYS][MAX_POSITIONS];
};

static void share(struct sharing *s, u32 positions, u64 chars[KEYS][MAX_POSITIONS])
{
	u32 x, y, j;

	memset(s, 0, sizeof(*s));
	s->positions = positions;
	for (j = 0; j < positions; j++)
		for (x = 0; x < KEYS; x++)
			for (y = 0; y < KEYS; y++)
				s->with[x][j] |= (chars[x][j] == chars[y][j]) << y;
}

static void share_level(struct sharing *s, const struct dtab_tables *level)
{
	u64 chars[KEYS][MAX_POSITIONS];
	u32 x, j;

	for (x = 0; x < KEYS; x++)
		for (j = 0; j < level->layout.shape.derived; j++)
			chars[x][j] = dtab_core_derive(level, x, j);
	share(s, level->layout.shape.derived, chars);
}

static void share_bottom(struct sharing *s, const struct dtab *fn)
{
	u64 chars[KEYS][MAX_POSITIONS];
	u32 x, j;

	for (x = 0; x < KEYS; x++)
		for (j = 0; j < fn->levels.bottom.layout.shape.chars; j++)
			chars[x][j] = dtab_core_bottom_char(&fn->levels, x, j);
	share(s, fn->levels.bottom.layout.shape.chars, chars);
}

enum property { UNIQUE, ODD };

static bool set_has(const struct sharing *s, u32 set, enum property wanted)
{
	u32 rest, j, times;

	for (rest = set; rest; rest &= rest - 1) {
		for (j = 0; j < s->positions; j++) {
			times = __builtin_popcount(s->with[__builtin_ctz(rest)][j] & set);
			if (wanted == UNIQUE ? times == 1 : times % 2)
				return true;
		}
	}
	return false;
}

/* The next larger set of the same size. */
static u32 next_set(u32 set)
{
	u32 carried = set + (set & -set);

	return carried | (carried ^ set) >> (__builtin_ctz(set) + 2);
}

/* The largest k, up to @most, for which the function is k-unique or k-odd. */
static u32 reach(const struct sharing *s, enum property wanted, u32 most)
{
	u32 size, set;

	for (size = 2; size <= most; size++)
		for (set = BIT(size) - 1; set < BIT(KEYS); set = next_set(set))
			if (!set_has(s, set, wanted))
				return size - 1;
	return most;
}

/* The raw characters of a key are 3-unique, and {a,b} x {c,d} stops them there. */
static void test_search(void)
{
	u64 chars[KEYS][MAX_POSITIONS];
	struct sharing s;
	u32 x;

	for (x = 0; x < KEYS; x++) {
		chars[x][0] = x % 4;
		chars[x][1] = x / 4;
	}
	share(&s, 2, chars);
	tap_ok(reach(&s, UNIQUE, KEYS) == 3 && reach(&s, ODD, KEYS) == 3,
	       "the search finds simple tabulation 3-unique and no more");
}

/* Some draws must fail and the bound must be below 1, or this would show nothing. */
static void test_bound(struct dtab_shape shape, u32 k)
{
	double bound = exp2((double)dtab_bound_log(&shape, k, DTAB_RECOUNT) / DTAB_LOG_ONE);
	struct dtab *fn = tiny_function(&shape, 1);
	u32 failures = 0, draw;
	struct sharing s;

	for (draw = 0; draw < DRAWS; draw++) {
		tiny_redraw(&fn->levels.shared[0]->tables, draw);
		share_level(&s, &fn->levels.shared[0]->tables);
		failures += reach(&s, UNIQUE, k) < k;
	}
	tap_ok(bound < 1 && failures && failures <= bound * DRAWS,
	       "%u,%u,%u,%u is not %u-unique in %u of %d draws; the bound allows %.0f",
	       shape.chars, shape.in_bits, shape.out_bits, shape.derived, k, failures, DRAWS,
	       bound * DRAWS);
	dtab_destroy(fn);
}

/* Two k-odd levels compose into a k-odd function. Some draws must be, and some not. */
static void test_composition(void)
{
	static const struct dtab_shape shapes[] = { { 2, 2, 4, 4 }, { 2, 2, 2, 8 } };
	const u32 draws = 300, k = 6;
	struct dtab *fn = tiny_function(shapes, 2);
	u32 broken = 0, both = 0, lost = 0, draw, l;
	struct sharing s;

	for (draw = 0; draw < draws; draw++) {
		u32 levels = k, composed;

		for (l = 0; l < 2; l++) {
			tiny_redraw(&fn->levels.shared[l]->tables, draw);
			share_level(&s, &fn->levels.shared[l]->tables);
			levels = reach(&s, ODD, levels);
		}
		share_bottom(&s, fn);
		composed = reach(&s, ODD, k);
		broken += composed < levels;
		both += levels == k;
		lost += composed < k;
	}
	tap_ok(!broken && both && lost,
	       "composition is as odd as its levels in %u of %u draws (%u-odd: both %u, whole %u)",
	       draws - broken, draws, k, both, draws - lost);
	dtab_destroy(fn);
}

int main(void)
{
	test_search();
	test_bound((struct dtab_shape){ 1, 4, 8, 1 }, 2);
	test_bound((struct dtab_shape){ 1, 4, 4, 3 }, 2);
	test_bound((struct dtab_shape){ 2, 2, 7, 2 }, 2);
	test_bound((struct dtab_shape){ 2, 2, 12, 1 }, 4);
	test_bound((struct dtab_shape){ 2, 2, 9, 2 }, 4);
	test_composition();
	return tap_done();
}
