// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The k of grid by rank, with tiny characters and the least prime that keeps the
 * points apart. A key's value is a linear form in the coefficients, and values
 * are independent exactly if their forms are.
 */
#include <string.h>

#include "core/schemes/grid/grid.h"
#include "tap.h"

#define MAX_KEYS	256
#define MAX_COLUMNS	128
#define MAX_DEPTH	16
#define BOXES		300
#define BOX_KEYS	96
#define NONE		U32_MAX

/* @exhaustive: whether every set of up to k keys can be tried. */
struct shape {
	u32 chars, bits, terms, prime;
	bool exhaustive;
};

typedef u32 point_fn(u32 key, u32 chars, u32 bits);

/* After the columns come the weights of the keys that were summed to make the form. */
struct form {
	u8 at[MAX_COLUMNS + BOX_KEYS];
};

static const struct shape shapes[] = {
	{ 2, 2, 1, 5, true }, { 2, 2, 2, 5, true }, { 2, 2, 3, 5, true }, { 2, 3, 1, 11, true },
	{ 2, 3, 2, 11 }, { 2, 3, 3, 11 }, { 2, 3, 4, 11 }, { 2, 3, 5, 11 }, { 2, 3, 7, 11 },
	{ 3, 2, 1, 17, true }, { 3, 2, 2, 17, true }, { 3, 1, 3, 5, true },
	{ 3, 2, 3, 17 }, { 3, 2, 4, 17 }, { 3, 2, 5, 17 }, { 3, 2, 8, 17 }, { 3, 2, 9, 17 },
	{ 4, 2, 1, 67, true }, { 4, 1, 2, 11, true }, { 4, 1, 3, 11, true }, { 4, 1, 7, 11, true },
	{ 4, 2, 2, 67 }, { 4, 2, 4, 67 }, { 4, 2, 8, 67 },
};

static u32 real_point(u32 key, u32 chars, u32 bits)
{
	return dtab_grid_point(key, chars, bits);
}

static u32 point_without_xor(u32 key, u32 chars, u32 bits)
{
	return key & DTAB_MASK((chars - 1) * bits);
}

static u32 columns(const struct shape *s)
{
	return (s->chars << s->bits) * s->terms;
}

static void write_form(const struct shape *s, point_fn *point, u32 key, struct form *form)
{
	const u32 y = point(key, s->chars, s->bits);
	u32 i, j, power;

	memset(form, 0, sizeof(*form));
	for (i = 0; i < s->chars; i++) {
		u32 row = i << s->bits | (key >> i * s->bits & DTAB_MASK(s->bits));

		for (j = 0, power = 1; j < s->terms; j++, power = power * y % s->prime)
			form->at[row * s->terms + j] = power;
	}
}

/* The first column that is not zero, or NONE. */
static u32 pivot_of(const struct shape *s, const struct form *form)
{
	u32 n = columns(s), i;

	for (i = 0; i < n; i++) {
		if (form->at[i])
			return i;
	}
	return NONE;
}

/* Clears column @pivot of @form. Scaling it keeps its zeros, and needs no inverse. */
static void eliminate(const struct shape *s, struct form *form, const struct form *by, u32 pivot,
		      u32 length)
{
	const u32 scale = by->at[pivot], factor = s->prime - form->at[pivot];
	u32 i;

	if (!form->at[pivot])
		return;
	for (i = 0; i < length; i++)
		form->at[i] = (scale * form->at[i] + factor * by->at[i]) % s->prime;
}

/* level[d] holds the later keys' forms, less the span of the d keys chosen so far. */
static struct form level[MAX_DEPTH][MAX_KEYS];

/* The size of the smallest dependent set of up to @most keys that extends those, or NONE. */
static u32 extend(const struct shape *s, u32 depth, u32 first, u32 most)
{
	const u32 keys = BIT(s->chars * s->bits), length = columns(s);
	u32 best = NONE, i, j, pivot, size;

	for (i = first; i < keys; i++) {
		pivot = pivot_of(s, &level[depth][i]);
		if (pivot == NONE)
			return depth + 1;
		if (depth + 1 >= most)
			continue;
		for (j = i + 1; j < keys; j++) {
			memcpy(&level[depth + 1][j], &level[depth][j], length);
			eliminate(s, &level[depth + 1][j], &level[depth][i], pivot, length);
		}
		size = extend(s, depth + 1, i + 1, most);
		best = min(best, size);
	}
	return best;
}

static u32 smallest_of_all(const struct shape *s, point_fn *point, u32 most)
{
	u32 key;

	for (key = 0; key < BIT(s->chars * s->bits); key++)
		write_form(s, point, key, &level[0][key]);
	return extend(s, 0, 0, most);
}

/* The size of the smallest dependent set that elimination meets, or NONE for full rank. */
static u32 smallest_among(const struct shape *s, point_fn *point, const u32 *keys, u32 n)
{
	static struct form basis[BOX_KEYS];
	u32 pivot[BOX_KEYS], rank = 0, best = NONE, size, i, j;

	for (i = 0; i < n; i++) {
		struct form *form = &basis[rank];

		write_form(s, point, keys[i], form);
		form->at[columns(s) + i] = 1;
		for (j = 0; j < rank; j++)
			eliminate(s, form, &basis[j], pivot[j], columns(s) + i + 1);
		pivot[rank] = pivot_of(s, form);
		if (pivot[rank] != NONE) {
			rank++;
			continue;
		}
		for (j = 0, size = 0; j <= i; j++)
			size += !!form->at[columns(s) + j];
		best = min(best, size);
	}
	return best;
}

/* Sets that are dense in a box peel worst. Returns how many keys of a random one it shuffled. */
static u32 draw_box(const struct shape *s, u64 *state, u32 *keys)
{
	u32 allowed[DTAB_GRID_MAX_CHARS], n = 0, key, i, side;

	for (i = 0; i < s->chars; i++) {
		side = 2 + tap_random(state) % (BIT(s->bits) - 1);
		for (allowed[i] = 0; __builtin_popcount(allowed[i]) < (int)side;)
			allowed[i] |= BIT(tap_random(state) % BIT(s->bits));
	}
	for (key = 0; key < BIT(s->chars * s->bits); key++) {
		bool inside = true;

		for (i = 0; i < s->chars; i++)
			inside &= allowed[i] >> (key >> i * s->bits & DTAB_MASK(s->bits)) & 1;
		if (!inside)
			continue;
		i = tap_random(state) % (n + 1);
		keys[n++] = keys[i];
		keys[i] = key;
	}
	return min_t(u32, n, BOX_KEYS);
}

static u32 smallest_in_boxes(const struct shape *s, point_fn *point)
{
	u32 keys[MAX_KEYS] = {}, best = NONE, i, size;
	u64 state = s->chars << 8 | s->terms;

	for (i = 0; i < BOXES; i++) {
		size = smallest_among(s, point, keys, draw_box(s, &state, keys));
		best = min(best, size);
	}
	return best;
}

/*
 * Takes t + 1 points with characters below a power of two, each with every last
 * character below it. Every class then holds each point once, so the one
 * relation among t + 1 points cancels every row, in any field.
 */
static u32 smallest_on_diagonals(const struct shape *s)
{
	u32 keys[BOX_KEYS], log = 0, n = 0, y, last, i;

	while (BIT(log * (s->chars - 1)) <= s->terms)
		log++;
	for (y = 0; y <= s->terms; y++) {
		for (last = 0; last < BIT(log); last++, n++) {
			keys[n] = 0;
			for (i = 0; i < s->chars; i++)
				keys[n] |= ((y >> i * log & DTAB_MASK(log)) ^ last) << i * s->bits;
		}
	}
	return smallest_among(s, real_point, keys, n);
}

static void test_shape(const struct shape *s)
{
	const u32 k = dtab_grid_k(s->chars, s->terms), side = (k + 1) / (s->terms + 1);
	u32 boxes = smallest_in_boxes(s, real_point), diagonals = smallest_on_diagonals(s);
	u32 best = min(boxes, diagonals), all = NONE;

	/* With 16 keys or fewer, the smallest failing set of all can be had. */
	if (s->exhaustive)
		all = smallest_of_all(s, real_point, s->chars * s->bits <= 4 ? MAX_DEPTH : k);
	best = min(best, all);
	tap_ok(best > k, "c = %u, t = %u, %u-bit characters, p = %u: %s up to k = %u keys fails",
	       s->chars, s->terms, s->bits, s->prime,
	       s->exhaustive ? "no set of" : "no sampled set of", k);
	tap_ok(side & (side - 1) ? best != NONE : best == k + 1, "a set of %u keys fails%s", best,
	       best == k + 1 ? ", which is k + 1" : "");
}

/* Without the XOR, t + 1 points under two last characters fail, which is within k for these. */
static void test_a_wrong_point_is_caught(void)
{
	static const struct shape wrong[] = {
		{ 2, 2, 2, 5, true }, { 2, 3, 3, 11 }, { 3, 2, 4, 17 }, { 4, 2, 8, 67 },
	};
	const struct shape *s;

	for (s = wrong; s < wrong + ARRAY_SIZE(wrong); s++) {
		u32 k = dtab_grid_k(s->chars, s->terms);
		u32 size = s->exhaustive ? smallest_of_all(s, point_without_xor, k) :
					   smallest_in_boxes(s, point_without_xor);

		tap_ok(size <= k, "c = %u, t = %u: without the XOR, %u keys fail though k = %u",
		       s->chars, s->terms, size, k);
	}
}

int main(void)
{
	u32 i;

	for (i = 0; i < ARRAY_SIZE(shapes); i++)
		test_shape(&shapes[i]);
	test_a_wrong_point_is_caught();
	return tap_done();
}
