// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Double tabulation, for the kernel and for userspace.
 *
 * Simple tabulation cuts a key into c characters, looks each up in its own
 * random table, and XORs the rows. Read the result as d derived characters,
 * and it is almost surely k-unique (Theorem 1): among any k keys, one has a
 * derived character that no other has in that position. A second simple
 * tabulation, of the derived characters, is then k-independent (Lemma 2).
 * Triple and recursive tabulation put a further level between the two.
 *
 * This file defines the values of the paper's schemes, and then of compact32.
 * core/schemes chooses the shapes, fills the tables, and reaches them faster.
 */
#include "dtab_core.h"

/* Character @i of @key, counted from the least significant end. */
static u64 character(u64 key, u32 i, u32 bits)
{
	return key >> (i * bits) & (BIT_ULL(bits) - 1);
}

/* Character @j of row @row in table @i. */
static u64 entry(const struct dtab_tables *t, u32 i, u64 row, u32 j)
{
	const struct dtab_shape *s = &t->layout.shape;
	const u8 *bytes = t->table[i] + (size_t)row * dtab_row_bytes(s);
	u32 first = j * s->out_bits, got = 8 - first % 8;
	u64 value = bytes[first / 8] >> first % 8;

	for (; got < s->out_bits; got += 8)
		value |= (u64)bytes[(first + got) / 8] << got;
	return value & GENMASK_ULL(s->out_bits - 1, 0);
}

/* Simple tabulation: derived character @j of @key. */
u64 dtab_core_derive(const struct dtab_tables *t, u64 key, u32 j)
{
	const struct dtab_shape *s = &t->layout.shape;
	u64 derived = 0;
	u32 i;

	for (i = 0; i < s->chars; i++)
		derived ^= entry(t, i, character(key, i, s->in_bits), j);
	return derived;
}

/* The character that @key looks up in bottom table number @table. */
u64 dtab_core_bottom_char(const struct dtab_levels *l, u64 key, u32 table)
{
	u32 below = l->bottom.layout.shape.chars, i;

	if (!l->depth)
		return character(key, table, l->bottom.layout.shape.in_bits);

	/* The digits of @table, most significant first, pick a character at each level. */
	for (i = 0; i < l->depth; i++) {
		const struct dtab_tables *level = &l->shared[i]->tables;

		below /= level->layout.shape.derived;
		key = dtab_core_derive(level, key, table / below);
		table %= below;
	}
	return key;
}
EXPORT_SYMBOL_IF_KUNIT(dtab_core_bottom_char);

/* The last simple tabulation: the XOR of one random entry for each of those characters. */
u64 dtab_core_tabulate(const struct dtab_levels *l, u64 key)
{
	u64 hash = 0;
	u32 j;

	for (j = 0; j < l->bottom.layout.shape.chars; j++)
		hash ^= entry(&l->bottom, j, dtab_core_bottom_char(l, key, j), 0);
	return hash;
}

/*
 * compact32 is double tabulation with three changes, which let its tables fit
 * the L2 cache. docs/compact32.md has its proof, which is not the paper's.
 *
 * 1. The rows are added as integers, not XORed. Their entries are below 342.
 * 2. No two rows of a table agree in over two positions; see compact/rows.c.
 * 3. The second level looks up the key's own characters too.
 */
u32 dtab_core_add_up(const struct dtab_tables *t, u32 key, u32 j)
{
	const struct dtab_shape *s = &t->layout.shape;
	u32 derived = 0, i;

	for (i = 0; i < s->chars; i++) {
		u64 word = entry(t, i, character(key, i, s->in_bits), j / DTAB_LANES);

		derived += character(word, j % DTAB_LANES, DTAB_LANE_BITS);
	}
	return derived;
}
EXPORT_SYMBOL_IF_KUNIT(dtab_core_add_up);

/* The 36 bottom tables are kept in pairs, side by side. */
u64 dtab_core_compact(const struct dtab_levels *l, u32 key)
{
	const struct dtab_tables *first = &l->shared[0]->tables;
	u64 hash = dtab_core_derive(&l->direct, key, 0);
	u32 j;

	for (j = 0; j < 2 * l->bottom.layout.shape.chars; j++)
		hash ^= entry(&l->bottom, j / 2, dtab_core_add_up(first, key, j), j % 2);
	return hash;
}
