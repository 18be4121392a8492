/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The scheme clmul; clmul.c explains it. */
#ifndef _DTAB_CLMUL_H
#define _DTAB_CLMUL_H

#include "../../family.h"

/**
 * enum form - how values lie in a vector
 * @PACKED: for batches, a key in each word
 * @SINGLE: one key, in the low word
 * @SPARSE: one key, and a block of the polynomial in each 128-bit lane
 * @DENSE: the same with a block in each word. It takes fewer products, but each takes longer.
 */
enum form { PACKED, SINGLE, SPARSE, DENSE };

/* For the files that include tree.h. */
#define STEP			static __always_inline TARGET

/* z^64 in the field: z^4 + z^3 + z + 1. */
#define DTAB_CLMUL_WRAP		27

/* The largest piece of a polynomial that tree.h takes as one tree. */
#define DTAB_CLMUL_PIECE	32U

/* The most 128-bit lanes in a vector, and the most keys that a path takes at a time. */
#define DTAB_CLMUL_MAX_LANES	4
#define DTAB_CLMUL_MAX_STEP	(4 * DTAB_CLMUL_MAX_LANES)

/**
 * struct dtab_clmul_part - the highest terms of a polynomial, or the next lower ones
 * @constants: theirs, from dtab_clmul_arrange()
 * @terms: how many there are
 * @resume: they are lower ones, a multiple of %DTAB_CLMUL_PIECE. The output then
 *	holds the value of the terms above them.
 */
struct dtab_clmul_part {
	const u64 *constants;
	u32 terms;
	bool resume;
};

/**
 * struct dtab_clmul_call - a way to hash a single key in vectors; see call.h
 * @most: it is the best up to this k
 * @form: how it uses a vector
 * @block: the terms of a block, unless @form is %SINGLE
 * @one: the evaluator
 */
struct dtab_clmul_call {
	u32 most;
	enum form form;
	u32 block;
	u64 (*one)(const struct dtab *fn, u64 key);
};

/**
 * struct dtab_clmul_path - the evaluators for one kind of vector
 * @needs: what the processor must have
 * @lanes: how many 128-bit lanes the vector has
 * @ten_terms: what ten terms add to a call, in the unit of &dtab_plan.time
 * @many: evaluates @part at @n keys, a multiple of 4 * @lanes
 * @calls: in the order of k, or %NULL where a single key cannot use vectors
 */
struct dtab_clmul_path {
	enum dtab_feature needs;
	u32 lanes, ten_terms;
	void (*many)(const struct dtab_clmul_part *part, const u64 *keys, u64 *values, size_t n);
	const struct dtab_clmul_call *calls;
};

/**
 * struct dtab_clmul - a monic polynomial over GF(2^64)
 * @constants: for tree.h. The coefficients follow them, lowest first.
 * @blocks: the constants again, as call.h wants them
 * @path: for batches, or %NULL if the processor has none
 * @mask: the bits of a hash
 * @rounds: how many blocks each lane of call.h has
 */
struct dtab_clmul {
	u64 *constants, *blocks;
	const struct dtab_clmul_path *path;
	u64 mask;
	u32 rounds;
};

#define dtab_clmul_of(fn)	dtab_own(fn, struct dtab_clmul)

static inline u64 *dtab_clmul_coefficients(const struct dtab *fn)
{
	return dtab_clmul_of(fn)->constants + fn->info.k;
}

/* Whether, in a monic polynomial of degree @n, the piece @t and those above it are one tree. */
static __always_inline bool dtab_clmul_is_tree(u32 n, u32 t)
{
	return t < DTAB_CLMUL_PIECE && (n & (2 * t - 1)) == 2 * t - 1;
}

/* The size of &dtab_clmul.blocks in words, for any path. */
static inline u32 dtab_clmul_block_words(u32 k)
{
	const u32 words = 2 * DTAB_CLMUL_MAX_LANES;

	return words * (DIV_ROUND_UP(k, words * DTAB_CLMUL_PIECE) * DTAB_CLMUL_PIECE + 1);
}

/* @lo + @hi * z^64 in the field, for the halves of a product. It takes words or vectors. */
#define dtab_clmul_fold(lo, hi) ({					\
	typeof(hi) _over = (hi);					\
									\
	/* What the shifts below push out has to wrap once more. */	\
	_over ^= _over >> 60 ^ _over >> 61;				\
	_over ^= _over + _over;						\
	(lo) ^ _over ^ _over << 3;					\
})

extern const struct dtab_family dtab_clmul_family;

/* arrange.c derives all that the tuned paths need from the coefficients. */
int dtab_clmul_arrange(struct dtab *fn);
void dtab_clmul_arrange_blocks(struct dtab *fn, const struct dtab_clmul_call *call);

/* portable.c */
u64 dtab_clmul_times(u64 a, u64 b);
u64 dtab_clmul_one(const struct dtab *fn, u64 key);

/* tuned.c. The first two give %NULL if the processor has no such path. */
const struct dtab_clmul_path *dtab_clmul_path_of(u32 lanes);
const struct dtab_clmul_path *dtab_clmul_best_path(void);
int dtab_clmul_tune(struct dtab *fn, const struct dtab_clmul_path *path);
size_t dtab_clmul_many(const struct dtab *fn, const void *keys, void *hashes, size_t n,
		       bool may_sleep);

/* Each is in the file of its name, if the platform has such vectors. */
extern const struct dtab_clmul_path dtab_clmul_sse, dtab_clmul_avx2, dtab_clmul_avx512;
extern const struct dtab_clmul_path dtab_clmul_neon;

#endif /* _DTAB_CLMUL_H */
