/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The scheme compact32. dtab_core.c defines its values, and docs/compact32.md proves them. */
#ifndef _DTAB_COMPACT_H
#define _DTAB_COMPACT_H

#include "../../family.h"

/* A key has three characters, of 11, 11 and 10 bits. Each picks a row of its table. */
#define DTAB_COMPACT_CHARS	3
#define DTAB_COMPACT_IN_BITS	11
#define DTAB_COMPACT_DERIVED	36
#define DTAB_COMPACT_WORDS	(DTAB_COMPACT_DERIVED / DTAB_LANES)

/* A row's entries are below this, so that three add up to at most 1023. */
#define DTAB_COMPACT_VALUES	342
/* Two rows of a table agree in at most this many positions. */
#define DTAB_COMPACT_AGREE	2

/* What the theorem gives for that shape. A test holds these to "dtab bound". */
#define DTAB_COMPACT_K			100
#define DTAB_COMPACT_FAILURE_BITS	64

/**
 * struct dtab_compact - what the tuned paths keep at hand
 * @rows: the three tables of the first level, end to end
 * @direct: the three tables of the key's own characters, likewise
 * @bottom: the 18 pairs of tables of the derived characters, likewise
 */
struct dtab_compact {
	const __le64 *rows;
	const void *direct, *bottom;
};

#define dtab_compact_of(fn)	dtab_own(fn, struct dtab_compact)

extern const struct dtab_family dtab_compact_family;

/**
 * struct dtab_compact_rule - how to draw one table of the first level
 * @rows: how many rows it has, up to 2048
 * @derived: how many entries a row has, up to %DTAB_COMPACT_DERIVED
 * @values: each entry is uniform below this, which is at most %DTAB_COMPACT_VALUES
 * @agree: a row is drawn again if it agrees with an earlier one in more positions
 *
 * Only tests use other numbers than compact32's, for tiny shapes.
 */
struct dtab_compact_rule {
	u32 rows, derived, values, agree;
};

/* rows.c. Draws table @table of @t from its stream under @key, or freshly if that is NULL. */
int dtab_compact_draw(const struct dtab_tables *t, u32 table, const struct dtab_compact_rule *rule,
		      const u8 *key, gfp_t gfp);

/* tuned.c */
void dtab_compact_tune(struct dtab *fn);
u64 dtab_compact_one(const struct dtab *fn, u64 key);
size_t dtab_compact_many(const struct dtab *fn, const void *keys, void *hashes, size_t n,
			 bool may_sleep);

#endif /* _DTAB_COMPACT_H */
