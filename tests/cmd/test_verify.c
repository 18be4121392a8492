// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The two checks of dtab verify against brute force, on tiny shapes. */
#include <math.h>

#include "tools/cmd/verify/codes.h"
#include "tools/cmd/verify/set.h"
#include "core/bound.h"
#include "tiny.h"

#define MAX_KEYS	40

/* With 64-bit hashes, at most 40 are dependent by accident once in 2^24 sets. */
static u32 rank_of_hashes(const struct dtab *fn, const u64 *keys, u32 n)
{
	u64 basis[MAX_KEYS], hash;
	u32 rank = 0, i, j;

	for (i = 0; i < n; i++) {
		hash = dtab_core_reference(fn, keys[i]);
		for (j = 0; j < rank; j++)
			hash = min(hash, hash ^ basis[j]);
		if (hash)
			basis[rank++] = hash;
	}
	return rank;
}

static u32 readers(const struct dtab *fn, const u64 *keys, u32 n, u64 key, u32 table)
{
	u64 z = dtab_core_bottom_char(&fn->levels, key, table);
	u32 count = 0;

	while (n--)
		count += dtab_core_bottom_char(&fn->levels, keys[n], table) == z;
	return count;
}

static u32 count_entries(const struct dtab *fn, const u64 *keys, u32 n)
{
	u32 entries = 0, i, t;

	for (t = 0; t < fn->levels.bottom.layout.shape.chars; t++)
		for (i = 0; i < n; i++)
			entries += !readers(fn, keys, i, keys[i], t);
	return entries;
}

/* It removes the keys that it peels from @keys. */
static u32 count_unpeeled(const struct dtab *fn, u64 *keys, u32 n)
{
	u32 i, t;

	for (t = 0; t < fn->levels.bottom.layout.shape.chars; t++) {
		for (i = 0; i < n; i++) {
			if (readers(fn, keys, n, keys[i], t) == 1) {
				keys[i] = keys[n - 1];
				return count_unpeeled(fn, keys, n - 1);
			}
		}
	}
	return n;
}

/* The witnesses' hashes XOR to zero, and those of no part of them do. */
static bool proves(const struct dtab *fn, const u64 *keys, const struct certificate *cert)
{
	u64 chosen[MAX_KEYS], sum = 0;
	u32 i;

	for (i = 0; i < cert->nr_witnesses; i++) {
		chosen[i] = keys[cert->witness[i]];
		sum ^= dtab_core_reference(fn, chosen[i]);
	}
	return i && !sum && rank_of_hashes(fn, chosen, i) == i - 1;
}

static void test_sets(const struct dtab_shape *shapes, u32 depth)
{
	struct dtab *fn = tiny_function(shapes, depth);
	u32 wrong = 0, peeled = 0, ranked = 0, dependent = 0, round, n, i;
	static struct certificate cert;
	uint64_t state = depth;
	u64 keys[MAX_KEYS];

	for (round = 0; round < 1000; round++) {
		n = tap_random(&state) % (MAX_KEYS + 1);
		for (i = 0; i < n; i++)
			keys[i] = tap_random(&state) % BIT(fn->info.key_bits);
		wrong += verify_set(fn, keys, n, &cert) != 0;

		if (rank_of_hashes(fn, keys, n) == n) {
			wrong += cert.verdict != VERDICT_INDEPENDENT;
			peeled += !cert.unpeeled;
			ranked += !!cert.unpeeled;
		} else {
			wrong += cert.verdict != VERDICT_DEPENDENT || !proves(fn, keys, &cert);
			dependent++;
		}
		wrong += cert.entries != count_entries(fn, keys, n);
		wrong += cert.unpeeled != count_unpeeled(fn, keys, n);
	}
	tap_ok(!wrong && peeled && ranked && dependent,
	       "depth %u: %u errors; %u sets independent by peeling, %u by rank, %u dependent",
	       depth, wrong, peeled, ranked, dependent);
	dtab_destroy(fn);
}

/* The independent equations among rows @a, @b and @c of table @i. Rows may repeat. */
static u32 equations(const struct dtab_tables *t, u32 i, u64 a, u64 b, u64 c)
{
	u32 shift = i * t->layout.shape.in_bits, count = 0, j;

	for (j = 0; j < t->layout.shape.derived; j++) {
		u64 x = dtab_core_derive(t, a << shift, j), y = dtab_core_derive(t, b << shift, j);
		u64 z = dtab_core_derive(t, c << shift, j);

		if (c == b)
			count += x == y;
		else
			count += x == y && y == z ? 2 : x == y || y == z || x == z;
	}
	return count;
}

/* The most equations of any two rows, and of any three. */
static void search(const struct dtab_tables *t, u32 *of_two, u32 *of_three)
{
	u32 rows = BIT(t->layout.shape.in_bits), i, a, b, c;

	*of_two = 0;
	*of_three = 0;
	for (i = 0; i < t->layout.shape.chars; i++)
		for (a = 0; a < rows; a++)
			for (b = a + 1; b < rows; b++)
				for (c = b; c < rows; c++) {
					u32 *best = c == b ? of_two : of_three;

					*best = max(*best, equations(t, i, a, b, c));
				}
}

static void test_codes(struct dtab_shape shape)
{
	struct dtab *fn = tiny_function(&shape, 1);
	struct dtab_tables *t = &fn->levels.shared[0]->tables;
	u32 wrong = 0, pairs = 0, triples = 0, clean = 0, draw, of_two, of_three;
	struct short_codes result;

	for (draw = 0; draw < 500; draw++) {
		bool pair, triple;

		tiny_redraw(t, draw);
		search(t, &of_two, &of_three);
		pair = 2 * shape.chars * of_two >= 2 * shape.derived;
		triple = 2 * shape.chars * of_three >= 3 * shape.derived;
		wrong += verify_short_codes(t, &result) || result.agreements != of_two ||
			 result.found != (pair || triple);
		pairs += pair;
		triples += triple && !pair;
		clean += !triple && !pair;
	}
	tap_ok(!wrong && pairs && triples && clean,
	       "%u-bit characters: %u errors; %u draws with a pair, %u only a triple, %u no code",
	       shape.out_bits, wrong, pairs, triples, clean);
	dtab_destroy(fn);
}

/* Why there is a recount: with many positions, codes are commoner than the paper's sum says. */
static void test_recount(void)
{
	const struct dtab_shape shape = { 8, 2, 6, 40 };
	struct dtab *fn = tiny_function(&shape, 1);
	const u32 draws = 2000;
	struct short_codes result;
	double allowed[2];
	u32 found = 0, i;

	for (i = 0; i < draws; i++) {
		tiny_redraw(&fn->levels.shared[0]->tables, i);
		verify_short_codes(&fn->levels.shared[0]->tables, &result);
		found += result.agreements >= short_code_equations(&shape, 2);
	}
	for (i = DTAB_CONSERVATIVE; i <= DTAB_RECOUNT; i++)
		allowed[i] = draws * exp2((double)dtab_bound_log(&shape, 2, i) / DTAB_LOG_ONE);
	tap_ok(found > 2 * allowed[DTAB_CONSERVATIVE] && found < allowed[DTAB_RECOUNT],
	       "%u of %u draws match a code; the conservative sum allows %.0f, the recount %.0f",
	       found, draws, allowed[DTAB_CONSERVATIVE], allowed[DTAB_RECOUNT]);
	dtab_destroy(fn);
}

int main(void)
{
	test_sets((struct dtab_shape[]){ { 2, 5, 3, 4 } }, 1);
	test_sets((struct dtab_shape[]){ { 3, 4, 6, 2 }, { 2, 3, 2, 4 } }, 2);
	test_codes((struct dtab_shape){ 2, 3, 3, 12 });
	test_codes((struct dtab_shape){ 4, 3, 6, 16 });
	test_recount();
	return tap_done();
}
