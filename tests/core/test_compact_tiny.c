// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The theorem of compact32 against the truth, on shapes of up to 27 keys. The
 * tables are drawn and added up by the real code, and every key set is tried.
 * The theorem is far from tight there, so two steps of its proof that are nearly
 * tight are tested too. The names are those of docs/compact32.md.
 */
#include <stdlib.h>

#include "tap.h"
#include "tools/cmd/bound/compact_bound.h"

#define CHAR_BITS	2
#define MAX_KEYS	27
#define MAX_LOG_T	40

/* The scheme, and two that the theorem does not cover. The tests must reject those. */
enum variant { COMPACT, XORED, NOT_REDRAWN };

static const char *const variant_names[] = { "added", "XORed", "not redrawn" };

struct trial {
	struct compact_shape shape;
	enum variant variant;
	u32 draws;
};

static u64 rows[DTAB_COMPACT_CHARS][BIT(CHAR_BITS) * DTAB_COMPACT_WORDS];
static u8 *tables[] = { (u8 *)rows[0], (u8 *)rows[1], (u8 *)rows[2] };
static struct dtab_tables level = {
	{ { DTAB_COMPACT_CHARS, CHAR_BITS, 64, DTAB_COMPACT_WORDS } }, tables,
};

static void draw(const struct trial *t, u32 number)
{
	static const u8 key[DTAB_SEED_BYTES] = { 3 };
	const struct compact_shape *s = &t->shape;
	struct dtab_compact_rule rule = {
		0, s->derived, s->values, t->variant == NOT_REDRAWN ? s->derived : s->agree,
	};
	u32 i;

	level.layout.tag = number;
	for (i = 0; i < DTAB_COMPACT_CHARS; i++) {
		rule.rows = s->rows[i];
		if (dtab_compact_draw(&level, i, &rule, key, GFP_KERNEL))
			abort();
	}
}

/* The entry that @key reads in table @j of the second level. */
static u32 entry_read(const struct trial *t, u32 key, u32 j)
{
	u64 word;

	if (j >= t->shape.derived)
		return key >> (j - t->shape.derived) * CHAR_BITS & DTAB_MASK(CHAR_BITS);
	if (t->variant != XORED)
		return dtab_core_add_up(&level, key, j);
	word = dtab_core_derive(&level, key, j / DTAB_LANES);
	return word >> j % DTAB_LANES * DTAB_LANE_BITS & DTAB_MASK(DTAB_LANE_BITS);
}

/* @basis spans some key sets, as masks. Keeps those that have an even part of @readers. */
static u32 keep_even(u32 *basis, u32 n, u32 readers)
{
	u32 odd = 0, kept = 0, i;

	for (i = 0; i < n; i++) {
		if (!__builtin_parity(basis[i] & readers))
			basis[kept++] = basis[i];
		else if (odd)
			basis[kept++] = basis[i] ^ odd;
		else
			odd = basis[i];
	}
	return kept;
}

/* Whether some set of 1 to k keys reads every entry an even number of times. */
static bool fails(const struct trial *t)
{
	const struct compact_shape *s = &t->shape;
	const u32 n = s->rows[0] * s->rows[1] * s->rows[2];
	u32 keys[MAX_KEYS], basis[MAX_KEYS], read[MAX_KEYS], size = n, set = 0, i, j, other;

	for (i = 0; i < n; i++) {
		keys[i] = i % s->rows[0] | i / s->rows[0] % s->rows[1] << CHAR_BITS |
			  i / s->rows[0] / s->rows[1] << 2 * CHAR_BITS;
		basis[i] = BIT(i);
	}
	for (j = 0; j < s->derived + DTAB_COMPACT_CHARS && size; j++) {
		for (i = 0; i < n; i++)
			read[i] = entry_read(t, keys[i], j);
		for (i = 0; i < n; i++) {
			u32 readers = 0;

			for (other = 0; other < n; other++)
				readers |= (u32)(read[other] == read[i]) << other;
			size = keep_even(basis, size, readers);
		}
	}
	/* A Gray code visits every sum of the basis. */
	for (i = 1; i < BIT(size); i++) {
		set ^= basis[__builtin_ctz(i)];
		if ((u32)__builtin_popcount(set) <= s->k)
			return true;
	}
	return false;
}

/* The theorem holds for any thresholds, so take the best. */
static double best_bound(const struct compact_shape *shape)
{
	struct upper b[MAX_LOG_T], best = upper_of(1);
	int t0, t1;

	for (t1 = 0; t1 < MAX_LOG_T; t1++) {
		b[t1] = compact_sum(shape, t1);
		for (t0 = 0; t0 <= t1; t0++)
			best = upper_min(best, compact_bound(b[t0], t0, b[t1], t1));
	}
	return exp2(upper_log2(best));
}

static double value_of(struct upper x)
{
	return ldexp(x.mantissa, x.exponent);
}

static const char *name_of(const struct trial *t)
{
	const struct compact_shape *s = &t->shape;
	static char name[80];

	snprintf(name, sizeof(name), "A=%u d=%u q=%u r=%u, %s", s->rows[0], s->derived, s->values,
		 s->agree, variant_names[t->variant]);
	return name;
}

static void test_theorem(const struct trial *t)
{
	const double allowed = best_bound(&t->shape) * t->draws;
	u32 failures = 0, i;

	for (i = 0; i < t->draws; i++) {
		draw(t, i);
		failures += fails(t);
	}
	tap_ok(allowed < t->draws && (failures <= allowed) == (t->variant == COMPACT),
	       "%s, k=%u: %u of %u draws fail, and the theorem allows %.0f", name_of(t), t->shape.k,
	       failures, t->draws, allowed);
}

/* The search itself, on a shape where failure is common and its chance is known. */
static void test_search(void)
{
	struct trial t = { { { 2, 2, 1 }, 2, 4, 2, 4 }, COMPACT, 4000 };
	u32 failures = 0, i;

	for (i = 0; i < t.draws; i++) {
		draw(&t, i);
		failures += fails(&t);
	}
	/* The one square is dead in a position if either pair of rows agrees there. */
	tap_ok(fabs(failures - t.draws * pow(1 - 0.75 * 0.75, 2)) < 100,
	       "the search finds a square dead in %u of %u draws, where 766 are due", failures,
	       t.draws);
}

/* In how many positions the subset @set of a square of four keys is dead. */
static u32 dead_positions(const struct trial *t, u32 set)
{
	u32 dead = 0, j, i, other;

	for (j = 0; j < t->shape.derived; j++) {
		u32 value[4], odd = 0;

		for (i = 0; i < 4; i++)
			value[i] = entry_read(t, i % 2 | i / 2 << CHAR_BITS, j);
		for (i = 0; i < 4; i++) {
			u32 same = 0;

			for (other = 0; other < 4; other++)
				same += set >> other & 1 && value[other] == value[i];
			odd |= same % 2;
		}
		dead += !odd;
	}
	return dead;
}

/* Formula (2), for the slices in a square. They all have width 2. */
static void test_slices(const struct trial *t)
{
	u32 found[2][DTAB_COMPACT_DERIVED + 1] = {}, i, set, dead;
	double worst = 0;

	for (i = 0; i < t->draws; i++) {
		draw(t, i);
		for (set = 3; set < 16; set++) {
			if (!__builtin_parity(set))
				found[set == 15][dead_positions(t, set)]++;
		}
	}
	for (i = 0; i < 2; i++) {
		for (dead = 1; dead <= t->shape.derived; dead++) {
			double due = t->draws *
				     value_of(compact_slices(&t->shape, 2, 2 + 2 * i, dead));

			/* A count that small is mostly chance. */
			if (found[i][dead] >= 50)
				worst = fmax(worst, found[i][dead] / due);
		}
	}
	tap_ok(worst > 0 && (worst <= 1) == (t->variant == COMPACT),
	       "%s: dead slices reach %.2f of formula (2)", name_of(t), worst);
}

/* The exact chance that @k shifted @sets, as masks, cover every integer evenly. */
static double even_cover(const u32 *sets, u32 k, u32 values, u32 so_far)
{
	double chance = 0;
	u32 shift;

	if (!k)
		return !so_far;
	for (shift = 0; shift < values; shift++)
		chance += even_cover(sets + 1, k - 1, values, so_far ^ sets[0] << shift) / values;
	return chance;
}

static void test_lemma(void)
{
	u32 sets[6], k, round, i;
	uint64_t random = 1;

	for (k = 2; k <= ARRAY_SIZE(sets); k++) {
		const u32 values = 12 - k;
		double worst = 0;

		/* The first round has only single points. */
		for (round = 0; round < 32; round++) {
			for (i = 0; i < k; i++)
				sets[i] = round ? 1 + tap_random(&random) % 7 : 1;
			worst = fmax(worst, even_cover(sets, k, values, 0));
		}
		worst /= value_of(compact_even_cover(k, values));
		tap_ok(worst > 0 && worst <= 1 + ldexp(1, -40), "%u sets reach %.2f of Lemma 1", k,
		       worst);
	}
}

int main(int argc, char **argv)
{
	/* The rows, d, q, r and k; then the variant and the number of draws. */
	struct trial theorem[] = {
		{ { { 2, 2, 2 }, 15, 4, 15, 4 }, COMPACT, 500 },
		{ { { 2, 2, 2 }, 3, 64, 3, 4 }, COMPACT, 500 },
		{ { { 3, 3, 3 }, 7, 32, 0, 8 }, COMPACT, 500 },
		{ { { 2, 2, 2 }, 30, 4, 14, 8 }, COMPACT, 500 },
		{ { { 2, 2, 2 }, 30, 4, 14, 8 }, XORED, 500 },
	};
	static const struct trial slices[] = {
		{ { { 2, 2, 1 }, 4, 8, 4 }, COMPACT, 2000 },
		{ { { 2, 2, 1 }, 3, 32, 0 }, COMPACT, 2000 },
		{ { { 2, 2, 1 }, 3, 32, 0 }, NOT_REDRAWN, 2000 },
	};
	size_t i;

	test_lemma();
	for (i = 0; i < ARRAY_SIZE(slices); i++)
		test_slices(&slices[i]);
	test_search();
	for (i = 0; i < ARRAY_SIZE(theorem); i++) {
		theorem[i].draws *= argc > 1 && !strcmp(argv[1], "all") ? 200 : 1;
		test_theorem(&theorem[i]);
	}
	return tap_done();
}
