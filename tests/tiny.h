/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Functions too small to be proven, and small enough to be searched by brute force. */
#ifndef _DTAB_TINY_H
#define _DTAB_TINY_H

#include <stdlib.h>
#include <dtab/dtab.h>

#include "core/function.h"
#include "core/schemes/tabulation/tabulation.h"
#include "tap.h"

/* A seeded function with @depth shared levels of these @shapes, and 64-bit hashes. */
static inline struct dtab *tiny_function(const struct dtab_shape *shapes, u32 depth)
{
	static const u8 seed[DTAB_SEED_BYTES] = { 1 };
	struct dtab_plan plan = { .depth = depth };
	struct dtab *fn;
	u32 l;

	plan.info.scheme = DTAB_RECURSIVE;
	plan.info.flags = DTAB_SEEDED;
	plan.info.key_bits = shapes->chars * shapes->in_bits;
	plan.info.hash_bits = 64;
	for (l = 0; l < depth; l++)
		plan.level[l].shape = shapes[l];
	dtab_plan_levels(&plan);
	if (dtab_core_build(&plan, seed, NULL, dtab_yield, &fn))
		abort();
	return fn;
}

/* Makes @t another draw of its shape, and the same one for the same @draw. */
static inline void tiny_redraw(struct dtab_tables *t, u32 draw)
{
	static const u8 key[DTAB_SEED_BYTES] = { 2 };
	const struct dtab_shape *s = &t->layout.shape;
	u32 i;

	for (i = 0; i < s->chars; i++)
		dtab_fill(t->table[i], dtab_row_bytes(s) << s->in_bits, key,
			  t->layout.level, i, draw);
}

#endif
