/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * clmul in vectors of any width. The file that includes this one defines TARGET,
 * LANES and vec, and these operations on each 128-bit lane:
 *
 *	clmul_low(a, b), clmul_high(a, b)	the product of the low or the high words
 *	lows(a, b), highs(a, b)			those words of a and of b, side by side
 *	look_up(table, indices)			for each byte, that byte of the table
 *
 * If it defines deposit() too, single keys are squared outside the vectors.
 */
#ifndef _DTAB_CLMUL_VECTOR_H
#define _DTAB_CLMUL_VECTOR_H

/* A batch takes two vectors at a time, so that one works while the other waits. */
struct value {
	vec first, second;
	u64 word;
};

/* The products of the low and of the high words, for each vector. */
struct sum {
	vec first_low, first_high, second_low, second_high;
};

#define WORDS		(2 * LANES)
#define EVEN_BITS	0x5555555555555555ULL

STEP vec load(const u64 *p)
{
	vec v;

	__builtin_memcpy(&v, p, sizeof(v));
	return v;
}

STEP void store(u64 *p, vec v)
{
	__builtin_memcpy(p, &v, sizeof(v));
}

STEP vec all(u64 word)
{
	const vec zero = { 0 };

	return zero + word;
}

/* A single key needs only the first member of each result. The compiler drops the others. */
STEP struct value plus(struct value a, struct value b)
{
	return (struct value){ a.first ^ b.first, a.second ^ b.second };
}

STEP struct sum add(struct sum a, struct sum b)
{
	return (struct sum){ a.first_low ^ b.first_low, a.first_high ^ b.first_high,
			     a.second_low ^ b.second_low, a.second_high ^ b.second_high };
}

STEP struct sum product(struct value a, struct value b)
{
	return (struct sum){ clmul_low(a.first, b.first), clmul_high(a.first, b.first),
			     clmul_low(a.second, b.second), clmul_high(a.second, b.second) };
}

/* A batch reduces by shifts, which leaves the multiplier to the products. */
STEP vec fold_words(vec low, vec high)
{
	return dtab_clmul_fold(lows(low, high), highs(low, high));
}

/* One key needs fewer instructions this way. Only the low word of each lane is right. */
STEP vec fold_lanes(vec p)
{
	/* Byte i is the carry-less product of i and DTAB_CLMUL_WRAP. */
	const vec twice = all(0x415a776c2d361b00ULL);
	const vec once = clmul_high(p, all(DTAB_CLMUL_WRAP));

	return p ^ once ^ look_up(twice, highs(once, once));
}

STEP struct value reduce(struct sum s, enum form form)
{
	if (form == SINGLE || form == SPARSE)
		return (struct value){ fold_lanes(s.first_low) };
	return (struct value){ fold_words(s.first_low, s.first_high),
			       fold_words(s.second_low, s.second_high) };
}

STEP struct value constant(const u64 *c, enum form form)
{
	if (form == SPARSE || form == DENSE)
		return (struct value){ load(c) };
	return (struct value){ all(*c), all(*c) };
}

STEP struct value one_key(u64 key)
{
	return (struct value){ .first = all(key), .word = key };
}

/*
 * A square has the bits of its root, with a zero after each. A single key waits
 * for its chain of squares, and that is shorter if the bits are just moved.
 */
STEP struct value square(struct value a, enum form form)
{
#ifdef deposit
	/* What wraps twice depends on the top two bits alone. */
	static const u64 twice[] = { 0, 0x1b, 0x5a, 0x41 };

	if (form != PACKED) {
		const u64 high = deposit(a.word >> 32, EVEN_BITS) * 3;

		return one_key((deposit(a.word, EVEN_BITS) ^ twice[a.word >> 62]) ^
			       (high ^ high << 3));
	}
#endif
	if (form == DENSE) {
		const vec low = fold_lanes(clmul_low(a.first, a.first));

		return (struct value){ lows(low, low) };
	}
	return reduce(product(a, a), form);
}

#include "tree.h"

/* This is reached by a pointer, so that no vector instruction can move outside a stretch. */
static TARGET void many(const struct dtab_clmul_part *part, const u64 *keys, u64 *values, size_t n)
{
	const u32 terms = part->terms, degree = terms + (part->resume ? DTAB_CLMUL_PIECE : 0);
	struct walk w DTAB_UNINITIALIZED;
	struct value v;

	for (; n; n -= 2 * WORDS, keys += 2 * WORDS, values += 2 * WORDS) {
		start(&w, (struct value){ load(keys), load(keys + WORDS) }, part->constants, degree,
		      PACKED);
		if (degree != terms) {
			w.at = terms;
			w.value = (struct value){ load(values), load(values + WORDS) };
		}
		v = evaluate(&w);
		store(values, v.first);
		store(values + WORDS, v.second);
	}
}

#if DTAB_FREE_VECTORS
#include "call.h"
#define SINGLE_CALLS	calls
#else
#define SINGLE_CALLS	NULL
#endif

#endif /* _DTAB_CLMUL_VECTOR_H */
