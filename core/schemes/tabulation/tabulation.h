/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The tabulation schemes. dtab_core.c defines their values. */
#ifndef _DTAB_TABULATION_H
#define _DTAB_TABULATION_H

#include "../../family.h"

/* How a function is evaluated, chosen from its shape when it is built. */
enum dtab_path {
	DTAB_PATH_REFERENCE,
	DTAB_PATH_SIMPLE,	/* no shared level */
	DTAB_PATH_DOUBLE32,	/* the shape of Theorem 4.1, with 32-bit hashes */
	DTAB_PATH_DOUBLE,	/* one shared level */
	DTAB_PATH_TRIPLE,	/* two */
};

/**
 * struct dtab_tabulation - what the tuned paths keep at hand
 * @low: for DTAB_PATH_DOUBLE32, the first table of the first level
 * @high: likewise, the second
 * @block: likewise, the two blocks of the bottom level
 * @path: the path
 */
struct dtab_tabulation {
	const u8 *low, *high;
	const u8 *block[2];
	enum dtab_path path;
};

#define dtab_tabulation_of(fn)	dtab_own(fn, struct dtab_tabulation)

extern const struct dtab_family dtab_tabulation_family;

/* plan.c */
int dtab_tabulation_plan(const struct dtab_params *req, struct dtab_plan *plan, const char **why);
/* Replaces @best by the cheapest proven shape of double, if that costs less. */
void dtab_cheaper_double(struct dtab_params req, struct dtab_plan *best);
int dtab_prove_levels(struct dtab_plan *plan, const char **why);
/*
 * Works out the rest of a plan from the scheme, the widths, the depth and the
 * levels' shapes. It proves nothing, so tests can make tiny functions.
 */
void dtab_plan_levels(struct dtab_plan *plan);

/* tuned.c */
void dtab_tabulation_tune(struct dtab *fn);
u64 dtab_tabulation_one(const struct dtab *fn, u64 key);
size_t dtab_tabulation_many(const struct dtab *fn, const void *keys, void *hashes, size_t n,
			    bool may_sleep);

#endif /* _DTAB_TABULATION_H */
