// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The tuned paths of tabulation. Tests hold each equal to dtab_core_reference().
 *
 * Tabulation waits for memory, not for arithmetic, so the aim is to keep many
 * loads in flight: few instructions for each, and rows fetched ahead of need.
 */
#include "dtab_core.h"

#define D32_DERIVED	20
#define D32_ROW_BYTES	(2 * D32_DERIVED)
#define D32_TABLE_BYTES	(sizeof(u32) << 16)
#define D32_PER_BLOCK	(DTAB_BLOCK_BYTES / D32_TABLE_BYTES)

/* Batches fetch the first-level rows of the key that is this far ahead. */
#define AHEAD		16
#define LINE_BYTES	64

enum dtab_path dtab_tuned_path(const struct dtab *fn)
{
	const struct dtab_shape *s = &fn->info.shape;
	u32 l;

	if (fn->info.scheme == DTAB_POLY)
		return DTAB_PATH_POLY;
	if (!fn->depth)
		return DTAB_PATH_SIMPLE;
	/* Rows are read a word at a time. No proven shape has shorter ones. */
	for (l = 0; l < fn->depth; l++) {
		if (dtab_row_bytes(&fn->level[l]->tables.layout.shape) < sizeof(u64))
			return DTAB_PATH_REFERENCE;
	}
	if (fn->depth == 2)
		return DTAB_PATH_TRIPLE;
	if (s->chars == 2 && s->in_bits == 16 && s->out_bits == 16 && s->derived == D32_DERIVED &&
	    fn->info.hash_bits == 32)
		return DTAB_PATH_DOUBLE32;
	return DTAB_PATH_DOUBLE;
}

/* Entry @i of a bottom table of @bits-bit hashes. */
static __always_inline u64 lookup(const u8 *table, size_t i, u32 bits)
{
	if (bits == 32)
		return le32_to_cpu(((const __le32 *)table)[i]);
	return le64_to_cpu(((const __le64 *)table)[i]);
}

/* The prefetch() of x86 is non-temporal, which would keep the tables out of the caches. */
static __always_inline void fetch(const u8 *row, u32 bytes)
{
	u32 i;

	for (i = 0; i < bytes - 1; i += LINE_BYTES)
		__builtin_prefetch(row + i);
	__builtin_prefetch(row + bytes - 1);
}

/* All the tables of simple tabulation are in one block. */
static __always_inline u64 simple(const u8 *tables, u64 key, u32 key_bits, u32 hash_bits)
{
	u64 hash = 0;
	u32 i;

	DTAB_UNROLL
	for (i = 0; i < key_bits / 8; i++)
		hash ^= lookup(tables, 256 * i + (u8)(key >> 8 * i), hash_bits);
	return hash;
}

static __always_inline void simple_batch(const u8 *tables, const void *keys, void *hashes,
					 size_t n, u32 key_bits, u32 hash_bits)
{
	size_t i;

	for (i = 0; i < n; i++)
		dtab_put(hashes, i, hash_bits,
			 simple(tables, dtab_get(keys, i, key_bits), key_bits, hash_bits));
}

u64 dtab_simple_one(const struct dtab *fn, u64 key)
{
	const u8 *t = fn->bottom.table[0];

	if (fn->info.key_bits == 32)
		return fn->info.hash_bits == 32 ? simple(t, key, 32, 32) : simple(t, key, 32, 64);
	return fn->info.hash_bits == 32 ? simple(t, key, 64, 32) : simple(t, key, 64, 64);
}

void dtab_simple_batch(const struct dtab *fn, const void *keys, void *hashes, size_t n)
{
	const u8 *t = fn->bottom.table[0];

	if (fn->info.key_bits == 32 && fn->info.hash_bits == 32)
		simple_batch(t, keys, hashes, n, 32, 32);
	else if (fn->info.key_bits == 32)
		simple_batch(t, keys, hashes, n, 32, 64);
	else if (fn->info.hash_bits == 32)
		simple_batch(t, keys, hashes, n, 64, 32);
	else
		simple_batch(t, keys, hashes, n, 64, 64);
}

/* Theorem 4.1. With its tables at fixed offsets, a lookup is two instructions. */
struct double32 {
	const u8 *low, *high;
	const u8 *block[2];
};

static __always_inline struct double32 double32_of(const struct dtab *fn)
{
	u8 *const *first = fn->level[0]->tables.table, *const *second = fn->bottom.table;

	return (struct double32){ first[0], first[1], { second[0], second[D32_PER_BLOCK] } };
}

static __always_inline u32 double32(const struct double32 *t, u32 key)
{
	const __le64 *low = (const __le64 *)(t->low + (key & 0xffff) * D32_ROW_BYTES);
	const __le64 *high = (const __le64 *)(t->high + (key >> 16) * D32_ROW_BYTES);
	u32 hash = 0, j;
	u64 word = 0;

	DTAB_UNROLL
	for (j = 0; j < D32_DERIVED; j++, word >>= 16) {
		if (j % 4 == 0)
			word = le64_to_cpu(low[j / 4] ^ high[j / 4]);
		hash ^= lookup(t->block[j / D32_PER_BLOCK] + j % D32_PER_BLOCK * D32_TABLE_BYTES,
			       (u16)word, 32);
	}
	return hash;
}

u32 dtab_double32_one(const struct dtab *fn, u32 key)
{
	struct double32 t = double32_of(fn);

	return double32(&t, key);
}
DTAB_EXPORT_FOR_TESTS(dtab_double32_one);

void dtab_double32_batch(const struct dtab *fn, const u32 *keys, u32 *hashes, size_t n)
{
	struct double32 t = double32_of(fn);
	size_t i;

	for (i = 0; i < n; i++) {
		if (i + AHEAD < n) {
			fetch(t.low + (keys[i + AHEAD] & 0xffff) * D32_ROW_BYTES, D32_ROW_BYTES);
			fetch(t.high + (keys[i + AHEAD] >> 16) * D32_ROW_BYTES, D32_ROW_BYTES);
		}
		hashes[i] = double32(&t, keys[i]);
	}
}

/* Any other shape. */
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
		fetch(row_of(t, key, i), dtab_row_bytes(&t->layout.shape));
}

/* At least 57 derived bits from number @bit on, or all up to the end of the row. */
static __always_inline u64 derived_bits(const u8 *const *row, u32 chars, u32 row_bytes, u32 bit)
{
	u32 at = min_t(u32, bit / 8, row_bytes - sizeof(u64)), i;
	u64 word = 0;

	for (i = 0; i < chars; i++)
		word ^= get_unaligned_le64(row[i] + at);
	return word >> (bit - 8 * at);
}

static __always_inline u64 two_levels(const struct dtab_tables *t, u8 *const *bottom, u64 key,
				      u32 chars, u32 hash_bits)
{
	const struct dtab_shape *s = &t->layout.shape;
	u32 row_bytes = dtab_row_bytes(s), i, j;
	const u8 *row[DTAB_MAX_CHARS];
	u64 hash = 0;

	for (i = 0; i < chars; i++)
		row[i] = row_of(t, key, i);
	for (j = 0; j < s->derived; j++)
		hash ^= lookup(bottom[j], derived_bits(row, chars, row_bytes, j * s->out_bits) &
					  DTAB_MASK(s->out_bits), hash_bits);
	return hash;
}

static u64 two_levels_any(const struct dtab_tables *t, u8 *const *bottom, u64 key, u32 hash_bits)
{
	u32 chars = t->layout.shape.chars;

	if (hash_bits == 32)
		return chars == 2 ? two_levels(t, bottom, key, 2, 32) :
				    two_levels(t, bottom, key, chars, 32);
	return chars == 2 ? two_levels(t, bottom, key, 2, 64) :
			    two_levels(t, bottom, key, chars, 64);
}

u64 dtab_double_one(const struct dtab *fn, u64 key)
{
	return two_levels_any(&fn->level[0]->tables, fn->bottom.table, key, fn->info.hash_bits);
}

void dtab_double_batch(const struct dtab *fn, const void *keys, void *hashes, size_t n)
{
	size_t i;

	for (i = 0; i < n; i++) {
		if (i + AHEAD < n)
			fetch_rows(&fn->level[0]->tables,
				   dtab_get(keys, i + AHEAD, fn->info.key_bits));
		dtab_put(hashes, i, fn->info.hash_bits,
			 dtab_double_one(fn, dtab_get(keys, i, fn->info.key_bits)));
	}
}

u64 dtab_triple_one(const struct dtab *fn, u64 key)
{
	const struct dtab_tables *outer = &fn->level[0]->tables, *inner = &fn->level[1]->tables;
	const struct dtab_shape *s = &outer->layout.shape;
	const u8 *row[DTAB_MAX_CHARS];
	u64 hash = 0;
	u32 i, j;

	for (i = 0; i < s->chars; i++)
		row[i] = row_of(outer, key, i);
	for (j = 0; j < s->derived; j++)
		hash ^= two_levels_any(inner, fn->bottom.table + j * inner->layout.shape.derived,
				       derived_bits(row, s->chars, dtab_row_bytes(s),
						    j * s->out_bits) & DTAB_MASK(s->out_bits),
				       fn->info.hash_bits);
	return hash;
}

void dtab_triple_batch(const struct dtab *fn, const void *keys, void *hashes, size_t n)
{
	size_t i;

	for (i = 0; i < n; i++) {
		if (i + 1 < n)
			fetch_rows(&fn->level[0]->tables, dtab_get(keys, i + 1, fn->info.key_bits));
		dtab_put(hashes, i, fn->info.hash_bits,
			 dtab_triple_one(fn, dtab_get(keys, i, fn->info.key_bits)));
	}
}
