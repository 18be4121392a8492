/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Double tabulation, in its plain definition. */
#ifndef _DTAB_CORE_H
#define _DTAB_CORE_H

#include "core/tables.h"

#define DTAB_MAX_DEPTH	2

/* A row of compact32's first level is 64-bit words, each with six characters of ten bits. */
#define DTAB_LANES	6
#define DTAB_LANE_BITS	10

/**
 * struct dtab_levels - the tables of one function
 * @depth: how many of @shared it has
 * @shared: the levels that like functions share. The first takes the key, and
 *	the second takes each character that the first derives.
 * @bottom: the last level, its own: one table for each character that comes out
 *	of the others, or for each of the key if there are none
 * @direct: for compact32 alone, the part of the last level that the key's own
 *	characters look up
 */
struct dtab_levels {
	u32 depth;
	struct dtab_level *shared[DTAB_MAX_DEPTH];
	struct dtab_tables bottom, direct;
};

u64 dtab_core_derive(const struct dtab_tables *t, u64 key, u32 j);
u64 dtab_core_bottom_char(const struct dtab_levels *l, u64 key, u32 table);
u64 dtab_core_tabulate(const struct dtab_levels *l, u64 key);

u32 dtab_core_add_up(const struct dtab_tables *t, u32 key, u32 j);
u64 dtab_core_compact(const struct dtab_levels *l, u32 key);

#endif /* _DTAB_CORE_H */
