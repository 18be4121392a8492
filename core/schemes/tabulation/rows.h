/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* How the tuned paths read tables. Private to them, so its names are short. */
#ifndef _DTAB_ROWS_H
#define _DTAB_ROWS_H

#include "tabulation.h"

/* Batches fetch the first-level rows of the key that is this far ahead. */
#define AHEAD		16

/* Entry @i of a bottom table of @bits-bit hashes. */
static __always_inline u64 lookup(const u8 *table, size_t i, u32 bits)
{
	if (bits == 32)
		return le32_to_cpu(((const __le32 *)table)[i]);
	return le64_to_cpu(((const __le64 *)table)[i]);
}

static __always_inline const u8 *row_of(const struct dtab_tables *t, u64 key, u32 i)
{
	const struct dtab_shape *s = &t->layout.shape;

	return t->table[i] +
	       (size_t)(key >> i * s->in_bits & DTAB_MASK(s->in_bits)) * dtab_row_bytes(s);
}

static __always_inline void fetch_rows(const struct dtab_tables *t, u64 key)
{
	u32 i;

	for (i = 0; i < t->layout.shape.chars; i++)
		dtab_fetch(row_of(t, key, i), dtab_row_bytes(&t->layout.shape));
}

/* The XOR of @chars rows' eight bytes from number @at on. */
static __always_inline u64 row_word(const u8 *const *row, u32 chars, size_t at)
{
	u64 word = get_unaligned_le64(row[0] + at);
	u32 i;

	for (i = 1; i < chars; i++)
		word ^= get_unaligned_le64(row[i] + at);
	return word;
}

/* Likewise from bit number @bit on: 57 bits or more, or all to the rows' end. */
static __always_inline u64 derived_bits(const u8 *const *row, u32 chars, u32 row_bytes, u32 bit)
{
	u32 at = min_t(u32, bit / 8, row_bytes - sizeof(u64));

	return row_word(row, chars, at) >> (bit - 8 * at);
}

#endif /* _DTAB_ROWS_H */
