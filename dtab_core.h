/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Double tabulation, in its plain definition. */
#ifndef _DTAB_CORE_H
#define _DTAB_CORE_H

#include "core/tables.h"

#define DTAB_MAX_DEPTH	2

/**
 * struct dtab_levels - the tables of one function
 * @depth: how many of @shared it has
 * @shared: the levels that like functions share. The first takes the key, and
 *	the second takes each character that the first derives.
 * @bottom: the last level, its own: one table for each character that comes out
 *	of the others, or for each of the key if there are none
 */
struct dtab_levels {
	u32 depth;
	struct dtab_level *shared[DTAB_MAX_DEPTH];
	struct dtab_tables bottom;
};

u64 dtab_core_derive(const struct dtab_tables *t, u64 key, u32 j);
u64 dtab_core_bottom_char(const struct dtab_levels *l, u64 key, u32 table);
u64 dtab_core_tabulate(const struct dtab_levels *l, u64 key);

#endif /* _DTAB_CORE_H */
