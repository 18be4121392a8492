/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Building and evaluating a function of any family. Nothing here checks or counts keys. */
#ifndef _DTAB_FUNCTION_H
#define _DTAB_FUNCTION_H

#include "plan.h"
#include "registry.h"

static inline const u8 *dtab_seed_of(const struct dtab_params *params)
{
	return params->flags & DTAB_SEEDED ? params->seed : NULL;
}

/*
 * @seed is NULL for a fresh function, and @budget for a trusted caller. Between
 * the steps of the work, with no lock held, both call @between_steps. That is
 * dtab_yield() or a function like it, and its error ends the work.
 */
int dtab_core_build(const struct dtab_plan *plan, const u8 *seed, struct dtab_budget *budget,
		    int (*between_steps)(void), struct dtab **fn);
int dtab_core_create(const struct dtab_params *params, int (*between_steps)(void),
		     struct dtab **fn, const char **why);
void dtab_core_destroy(struct dtab *fn);

/* How many functions there are, and all the memory that they take. */
unsigned long dtab_live_functions(void);
unsigned long dtab_live_bytes(void);

static inline u64 dtab_core_reference(const struct dtab *fn, u64 key)
{
	return fn->family->reference(fn, key);
}

static __always_inline u64 dtab_core_one(const struct dtab *fn, u64 key)
{
	return DTAB_RETPOLINES ? dtab_direct_one(fn, key) : fn->one(fn, key);
}

static inline u64 dtab_core_bytes(const struct dtab *fn, const void *data, size_t len)
{
	return dtab_core_one(fn, dtab_reduce(&fn->reducer, data, len));
}

/* The arrays are of the function's widths, and equal or apart. */
void dtab_core_many(const struct dtab *fn, const void *keys, void *hashes, size_t n,
		    bool may_sleep);

static inline void dtab_core_batch(const struct dtab *fn, const void *keys, void *hashes, size_t n)
{
	dtab_core_many(fn, keys, hashes, n, false);
}

/* The hashes are of the function's width. */
void dtab_core_batch_bytes(const struct dtab *fn, const struct dtab_string *strings, void *hashes,
			   size_t n);

/* Whether two ranges, neither of which wraps around, have a byte in common. */
static inline bool dtab_overlap(u64 a, u64 a_len, u64 b, u64 b_len)
{
	return a_len && b_len && (a < b ? b - a < a_len : a - b < b_len);
}

#endif /* _DTAB_FUNCTION_H */
