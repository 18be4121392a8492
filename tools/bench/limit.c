// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The limit for double32: its loads, from its very tables, and no more.
 *
 * A key reads both first-level rows and an entry of each second-level table.
 * But the entries' numbers are multiples of the key, so no address waits for a
 * load. All that is read is XORed into a result, which proves that it was read.
 * Which order of the loads is faster depends on the machine, so there are two.
 */
#include "bench.h"

#define DERIVED		20
#define ROW_WORDS	5
#define TABLE_ENTRIES	65536
#define PER_BLOCK	(DTAB_BLOCK_BYTES / sizeof(u32) / TABLE_ENTRIES)

/* The first-level rows are fetched this many keys ahead. */
#define AHEAD		16

struct tables {
	const u64 *low, *high;
	const u32 *block[2];
};

static __always_inline struct tables tables_of(const struct dtab *fn)
{
	u8 *const *first = fn->levels.shared[0]->tables.table;
	u8 *const *second = fn->levels.bottom.table;

	return (struct tables){ (u64 *)first[0], (u64 *)first[1],
				{ (u32 *)second[0], (u32 *)second[PER_BLOCK] } };
}

/* One multiplication gives the entries for two tables, at one instruction each. */
static __always_inline size_t entry_number(u32 key, u32 j)
{
	size_t mixed = (u32)(key * (0x9e3779b1 + j / 2 * 0x3c6ef372));

	return j % 2 ? mixed >> 16 : (u16)mixed;
}

static __always_inline u32 entry(const struct tables *t, u32 key, u32 j)
{
	return (t->block[j / PER_BLOCK] + j % PER_BLOCK * TABLE_ENTRIES)[entry_number(key, j)];
}

static __always_inline u32 entries(const struct tables *t, u32 key)
{
	u32 sum = 0, j;

	DTAB_UNROLL()
	for (j = 0; j < DERIVED; j++)
		sum ^= entry(t, key, j);
	return sum;
}

static __always_inline u32 rows(const struct tables *t, u32 key)
{
	const u64 *low = t->low + (key & 0xffff) * ROW_WORDS;
	const u64 *high = t->high + (key >> 16) * ROW_WORDS;
	u64 sum = 0;
	u32 w;

	DTAB_UNROLL()
	for (w = 0; w < ROW_WORDS; w++)
		sum ^= low[w] ^ high[w];
	return sum ^ sum >> 32;
}

static __always_inline void fetch_rows(const struct tables *t, u32 key)
{
	const u64 *low = t->low + (key & 0xffff) * ROW_WORDS;
	const u64 *high = t->high + (key >> 16) * ROW_WORDS;

	__builtin_prefetch(low);
	__builtin_prefetch(low + ROW_WORDS - 1);
	__builtin_prefetch(high);
	__builtin_prefetch(high + ROW_WORDS - 1);
}

static void by_key(const struct contestant *c, const void *from, void *to, size_t n)
{
	struct tables t = tables_of(c->fn);
	const u32 *keys = from;
	u32 *sums = to;
	size_t i;

	for (i = 0; i < n; i++) {
		if (i + AHEAD < n)
			fetch_rows(&t, keys[i + AHEAD]);
		sums[i] = rows(&t, keys[i]) ^ entries(&t, keys[i]);
	}
}

static __always_inline void one_table(const struct tables *t, const u32 *keys, u32 *sums, size_t n,
				      u32 j)
{
	size_t i;

	for (i = 0; i < n; i++)
		sums[i] ^= entry(t, keys[i], j);
}

/* The whole batch visits one table at a time, which then stays in the second-level cache. */
static void by_table(const struct contestant *c, const void *from, void *to, size_t n)
{
	struct tables t = tables_of(c->fn);
	const u32 *keys = from;
	u32 *sums = to, j;
	size_t i;

	for (i = 0; i < n; i++) {
		if (i + AHEAD < n)
			fetch_rows(&t, keys[i + AHEAD]);
		sums[i] = rows(&t, keys[i]);
	}
	DTAB_UNROLL()
	for (j = 0; j < DERIVED; j++)
		one_table(&t, keys, sums, n, j);
}

static u64 expect(const struct contestant *c, const void *keys, size_t i)
{
	u32 key = dtab_get(keys, i, 32), sum = 0, j;
	u8 *const *first = c->fn->levels.shared[0]->tables.table;

	for (j = 0; j < 2 * ROW_WORDS; j++) {
		sum ^= ((u32 *)first[0])[(key & 0xffff) * 2 * ROW_WORDS + j];
		sum ^= ((u32 *)first[1])[(key >> 16) * 2 * ROW_WORDS + j];
	}
	for (j = 0; j < DERIVED; j++)
		sum ^= ((u32 *)c->fn->levels.bottom.table[j])[entry_number(key, j)];
	return sum;
}

const struct family bench_loads = {
	.setup = bench_create,
	.batch = by_key,
	.expect = expect,
};

const struct family bench_loads_by_table = {
	.setup = bench_create,
	.batch = by_table,
	.expect = expect,
};
