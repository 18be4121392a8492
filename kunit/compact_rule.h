/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The rule of compact32's first level, checked pair by pair. For the kernel and for programs. */
#ifndef _DTAB_COMPACT_RULE_H
#define _DTAB_COMPACT_RULE_H

#include "../core/schemes/compact/compact.h"

/* A 1 in the lowest bit of each lane. */
#define LANE_ONES	0x0004010040100401ULL

/* An entry has nine bits. Adding 511 carries into the tenth unless the entry is zero. */
static inline u32 rows_agreeing(const __le64 *a, const __le64 *b)
{
	u64 differing = 0;
	u32 w;

	for (w = 0; w < DTAB_COMPACT_WORDS; w++)
		differing += (le64_to_cpu(a[w] ^ b[w]) + 511 * LANE_ONES) >> 9 & LANE_ONES;
	/* The product has the sum of all lanes in the top one. */
	return DTAB_COMPACT_DERIVED - (differing * LANE_ONES >> 50 & 1023);
}

/* The most positions in which row @n of @table agrees with an earlier row. */
static inline u32 most_agreeing(const u8 *table, u32 n)
{
	const __le64 *rows = (const __le64 *)table;
	u32 most = 0, i;

	for (i = 0; i < n; i++)
		most = max(most, rows_agreeing(rows + i * DTAB_COMPACT_WORDS,
					       rows + n * DTAB_COMPACT_WORDS));
	return most;
}

/* Entry @j of row @n. The last lane of a word includes the four bits that should be clear. */
static inline u32 row_entry(const u8 *table, u32 n, u32 j)
{
	u64 word = le64_to_cpu(((const __le64 *)table)[n * DTAB_COMPACT_WORDS + j / 6]);

	return word >> j % 6 * 10 & (j % 6 == 5 ? 0x3fff : 0x3ff);
}

static inline u32 rows_of_table(u32 table)
{
	return table < 2 ? 2048 : 1024;
}

#endif /* _DTAB_COMPACT_RULE_H */
