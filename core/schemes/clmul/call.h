/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * A single key of clmul in vectors; part of vector.h.
 *
 * The polynomial is cut into blocks of t terms, so that with y = x^t it is
 * B0 + y B1 + y^2 B2 + ... Each block is a piece x R + a of tree.h, and each lane
 * evaluates one. With more blocks than lanes, that is repeated, and Horner's rule
 * joins the rounds. At the end, each lane is multiplied by its power of y.
 *
 * A constant is a whole vector here. The first is a mask that takes the term y
 * off the highest block, unless it is the leading term of the polynomial.
 */
#ifndef _DTAB_CLMUL_CALL_H
#define _DTAB_CLMUL_CALL_H

#define lane	u64 __attribute__((__vector_size__(16)))

/* Word i of the result is that of @v if @bit is set in i, and otherwise 1. */
STEP struct value or_one(struct value v, u32 bit)
{
	vec mask = {};
	u32 i;

	DTAB_UNROLL()
	for (i = 0; i < WORDS; i++)
		mask[i] = i & bit ? U64_MAX : 0;
	return (struct value){ (v.first & mask) | (~mask & 1) };
}

/* The sum of the products in all the lanes, reduced. */
STEP u64 fold_all(vec p)
{
	const union {
		vec whole;
		lane part[LANES];
	} lanes = { p };
	lane sum = lanes.part[0];
	u32 i;

	DTAB_UNROLL()
	for (i = 1; i < LANES; i++)
		sum ^= lanes.part[i];
	return dtab_clmul_fold(sum[0], (u64)sum[1]);
}

/* The highest power that a block of @t terms uses, x^(t/2). */
STEP struct value half_power(const struct powers *p, u32 t)
{
	return t == 2 ? p->x1 : t == 4 ? p->x2 : t == 8 ? p->x4 : t == 16 ? p->x8 : p->x16;
}

STEP struct value block_tree(const struct walk *w, u32 t)
{
	if (t == 2)
		return shifted(w, w->p.x1, 0);
	return tree_value(w, t == 4 ? tree3(w, 0) : t == 8 ? tree7(w, 0) :
			  t == 16 ? tree15(w, 0) : tree31(w, 0), 0);
}

STEP u64 in_blocks(const struct dtab *fn, u64 key, enum form form, u32 t)
{
	const struct dtab_clmul *c = dtab_clmul_of(fn);
	const u32 apart = form == DENSE ? 1 : 2, rounds = t < DTAB_CLMUL_PIECE ? 1 : c->rounds;
	struct value y, power, weight;
	struct walk w DTAB_UNINITIALIZED;
	struct sum sum;
	vec excess;
	u32 bit;

	start(&w, one_key(key), c->blocks + WORDS, t, form);
	y = square(half_power(&w.p, t), form);
	excess = y.first & load(c->blocks);
	weight = or_one(y, apart);
	DTAB_UNROLL()
	for (power = y, bit = 2 * apart; bit < WORDS; bit *= 2) {
		power = square(power, form);
		weight = reduce(product(weight, or_one(power, bit)), form);
	}
	if (rounds > 1)
		power = square(power, form);

	w.n = rounds * t;
	w.at = w.n;
	do {
		w.at -= t;
		piece(&w, t, power, block_tree(&w, t));
		w.value.first ^= excess;
		excess = (vec){};
	} while (w.at);
	sum = product(w.value, weight);
	return fold_all(form == DENSE ? sum.first_low ^ sum.first_high : sum.first_low) & c->mask;
}

#define DEFINE_CALL(most, form, t)					\
static TARGET u64 form##_##t(const struct dtab *fn, u64 key)		\
{									\
	return in_blocks(fn, key, form, t);				\
}

#define LIST_CALL(most, form, t)	{ most, form, t, form##_##t },

/* Only the largest blocks go in several rounds. */
#if LANES == 1
#define CALLS(X)	X(DTAB_MAX_K, DENSE, 32)
#else
#define CALLS(X)	X(2 * LANES, SPARSE, 2) X(4 * LANES, SPARSE, 4) X(8 * LANES, SPARSE, 8) \
			X(16 * LANES, DENSE, 8) X(32 * LANES, DENSE, 16) X(DTAB_MAX_K, DENSE, 32)
#endif

CALLS(DEFINE_CALL)

/* With one lane, blocks pay only in a long polynomial. */
static __maybe_unused TARGET u64 whole(const struct dtab *fn, u64 key)
{
	const struct dtab_clmul *c = dtab_clmul_of(fn);
	struct walk w DTAB_UNINITIALIZED;

	start(&w, one_key(key), c->constants, fn->info.k, SINGLE);
	return evaluate(&w).first[0] & c->mask;
}

static const struct dtab_clmul_call calls[] = {
#if LANES == 1
	{ 95, SINGLE, 0, whole },
#endif
	CALLS(LIST_CALL)
};

#endif /* _DTAB_CLMUL_CALL_H */
