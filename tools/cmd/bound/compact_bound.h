/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The theorem of docs/compact32.md, for any shape of three characters. */
#ifndef _DTAB_CMD_COMPACT_BOUND_H
#define _DTAB_CMD_COMPACT_BOUND_H

#include "core/schemes/compact/compact.h"
#include "upper.h"

/* The two thresholds of the theorem are 2 to these powers, for compact32. */
#define COMPACT_LOG_T0	54
#define COMPACT_LOG_T1	66

/**
 * struct compact_shape - a first level, and what is asked of it
 * @rows: the sizes of the three alphabets, the largest first
 * @derived: d, up to %DTAB_COMPACT_DERIVED
 * @values: q
 * @agree: r
 * @k: the size of the key sets, up to %DTAB_COMPACT_K
 */
struct compact_shape {
	u32 rows[DTAB_COMPACT_CHARS];
	u32 derived, values, agree, k;
};

/* That of compact32, for key sets of up to @k. */
struct compact_shape compact32_shape(u32 k);

/* Lemma 1's p_k, for @k sets and @values shifts. */
struct upper compact_even_cover(u32 k, u32 values);

/* e(@u, @s, @dead) of formula (2). */
struct upper compact_slices(const struct compact_shape *shape, u32 u, u32 s, u32 dead);

/* B(2^@log_t). The chance of refusing a row, as the proof bounds it, must be below 1. */
struct upper compact_sum(const struct compact_shape *shape, int log_t);

/* The bound on the chance of failure, from B(2^@log_t0) and B(2^@log_t1). */
struct upper compact_bound(struct upper b0, int log_t0, struct upper b1, int log_t1);

#endif /* _DTAB_CMD_COMPACT_BOUND_H */
