// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The tuned paths of tabulation. Tests hold each equal to dtab_core_tabulate().
 *
 * Tabulation waits for memory, not for arithmetic, so the aim is to keep many
 * loads in flight: few instructions for each, and rows fetched ahead of need.
 * Gathers, and rows padded to a cache line, add no loads in flight.
 */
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

#define D32_DERIVED	20
#define D32_ROW_BYTES	(2 * D32_DERIVED)
#define D32_TABLE_BYTES	(sizeof(u32) << 16)
#define D32_PER_BLOCK	(DTAB_BLOCK_BYTES / D32_TABLE_BYTES)

/* What a group may keep on the stack: derived characters, and keys. */
#define GROUP_CHARS	128U
#define GROUP_KEYS	8U
/* The most characters that the first of three levels may derive. */
#define MAX_MIDDLE	48

static enum dtab_path path_of(const struct dtab *fn)
{
	const struct dtab_shape *s = &fn->info.shape;
	u32 l;

	if (!fn->levels.depth)
		return DTAB_PATH_SIMPLE;
	/* Rows are read a word at a time. No proven shape has shorter ones. */
	for (l = 0; l < fn->levels.depth; l++) {
		if (dtab_row_bytes(&fn->levels.shared[l]->tables.layout.shape) < sizeof(u64))
			return DTAB_PATH_REFERENCE;
	}
	if (fn->levels.depth == 2)
		return s->derived <= MAX_MIDDLE ? DTAB_PATH_TRIPLE : DTAB_PATH_REFERENCE;
	if (s->chars == 2 && s->in_bits == 16 && s->out_bits == 16 && s->derived == D32_DERIVED &&
	    fn->info.hash_bits == 32)
		return DTAB_PATH_DOUBLE32;
	return DTAB_PATH_DOUBLE;
}

/* All the tables of simple tabulation are in one block. */
static __always_inline u64 simple(const u8 *tables, u64 key, u32 key_bits, u32 hash_bits)
{
	u64 hash = 0;
	u32 i;

	DTAB_UNROLL()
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

static u64 simple_one(const struct dtab *fn, u64 key)
{
	const u8 *t = fn->levels.bottom.table[0];

	if (fn->info.key_bits == 32)
		return fn->info.hash_bits == 32 ? simple(t, key, 32, 32) : simple(t, key, 32, 64);
	return fn->info.hash_bits == 32 ? simple(t, key, 64, 32) : simple(t, key, 64, 64);
}

static noinline void simple_many(const struct dtab *fn, const void *keys, void *hashes, size_t n)
{
	const u8 *t = fn->levels.bottom.table[0];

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
static __always_inline u32 double32(const struct dtab_tabulation *t, u32 key)
{
	const __le64 *low = (const __le64 *)(t->low + (key & 0xffff) * D32_ROW_BYTES);
	const __le64 *high = (const __le64 *)(t->high + (key >> 16) * D32_ROW_BYTES);
	u32 hash = 0, j;
	u64 word = 0;

	DTAB_UNROLL()
	for (j = 0; j < D32_DERIVED; j++, word >>= 16) {
		if (j % 4 == 0)
			word = le64_to_cpu(low[j / 4] ^ high[j / 4]);
		hash ^= lookup(t->block[j / D32_PER_BLOCK] + j % D32_PER_BLOCK * D32_TABLE_BYTES,
			       (u16)word, 32);
	}
	return hash;
}

static u64 double32_one(const struct dtab *fn, u64 key)
{
	return double32(dtab_tabulation_of(fn), key);
}

static void double32_batch(const struct dtab *fn, const u32 *keys, u32 *hashes, size_t n)
{
	const struct dtab_tabulation t = *dtab_tabulation_of(fn);
	size_t i;

	for (i = 0; i < n; i++) {
		if (i + AHEAD < n) {
			u32 later = keys[i + AHEAD];

			dtab_fetch(t.low + (later & 0xffff) * D32_ROW_BYTES, D32_ROW_BYTES);
			dtab_fetch(t.high + (later >> 16) * D32_ROW_BYTES, D32_ROW_BYTES);
		}
		hashes[i] = double32(&t, keys[i]);
	}
}

/*
 * Any other shape goes in two stages. The first derives @count characters of
 * @key from number @first on, and fetches what they will look up.
 */
static __always_inline void stage(const struct dtab_tables *t, u8 *const *bottom, u64 key,
				  u32 first, u32 count, u32 *out, u32 chars, u32 per_word,
				  u32 hash_bits)
{
	const u32 row_bytes = dtab_row_bytes(&t->layout.shape), bits = t->layout.shape.out_bits;
	const u64 mask = DTAB_MASK(bits);
	const u8 *row[DTAB_MAX_CHARS];
	u32 j = 0, bit, i;
	u64 word;

	for (i = 0; i < chars; i++)
		row[i] = row_of(t, key, i);

	for (bit = first * bits; j < count; bit += per_word * bits) {
		word = derived_bits(row, chars, row_bytes, bit);
		DTAB_UNROLL()
		for (i = 0; i < per_word; i++, word >>= bits) {
			if (j == count)
				return;
			out[j] = word & mask;
			__builtin_prefetch(bottom[j++] + (word & mask) * (hash_bits / 8));
		}
	}
}

static __always_inline u64 collect(u8 *const *bottom, const u32 *in, u32 count, u32 hash_bits)
{
	u64 hash = 0;
	u32 j;

	for (j = 0; j + 1 < count; j += 2)
		hash ^= lookup(bottom[j], in[j], hash_bits) ^
			lookup(bottom[j + 1], in[j + 1], hash_bits);
	return j < count ? hash ^ lookup(bottom[j], in[j], hash_bits) : hash;
}

/* Keys that go through the last two levels together, with all their loads in flight at once. */
struct group {
	u32 n;
	u64 key[GROUP_KEYS];
	u64 hash[GROUP_KEYS];
};

static u32 group_room(const struct dtab_tables *t)
{
	return min(max(GROUP_CHARS / t->layout.shape.derived, 1U), GROUP_KEYS);
}

/* Key i of @g uses the bottom tables from number i * @step on. */
static __always_inline void run(const struct dtab_tables *t, u8 *const *bottom, u32 step,
				struct group *g, u32 hash_bits)
{
	const struct dtab_shape *s = &t->layout.shape;
	u32 derived[GROUP_CHARS], first, count, i;

	for (first = 0; first < s->derived; first += count) {
		count = min(s->derived - first, GROUP_CHARS);
		for (i = 0; i < g->n; i++) {
			u8 *const *tables = bottom + i * step + first;
			u32 *out = derived + i * count;

			if (s->chars == 2 && s->out_bits == 16)
				stage(t, tables, g->key[i], first, count, out, 2, 4, hash_bits);
			else if (s->chars == 2 && s->out_bits <= 19)
				stage(t, tables, g->key[i], first, count, out, 2, 3, hash_bits);
			else
				stage(t, tables, g->key[i], first, count, out, s->chars, 2,
				      hash_bits);
		}
		for (i = 0; i < g->n; i++)
			g->hash[i] = (first ? g->hash[i] : 0) ^
				     collect(bottom + i * step + first, derived + i * count, count,
					     hash_bits);
	}
}

static noinline void run_group(const struct dtab *fn, u32 first_table, u32 step, struct group *g)
{
	const struct dtab_tables *t = &fn->levels.shared[fn->levels.depth - 1]->tables;

	if (fn->info.hash_bits == 32)
		run(t, fn->levels.bottom.table + first_table, step, g, 32);
	else
		run(t, fn->levels.bottom.table + first_table, step, g, 64);
}

static u64 double_one(const struct dtab *fn, u64 key)
{
	struct group g;

	g.n = 1;
	g.key[0] = key;
	run_group(fn, 0, 0, &g);
	return g.hash[0];
}

static void double_batch(const struct dtab *fn, const void *keys, void *hashes, size_t n)
{
	const struct dtab_tables *t = &fn->levels.shared[0]->tables;
	const u32 room = group_room(t);
	struct group g;
	size_t done, i;

	for (done = 0; done < n; done += g.n) {
		g.n = min_t(size_t, n - done, room);
		for (i = 0; i < g.n; i++) {
			g.key[i] = dtab_get(keys, done + i, fn->info.key_bits);
			if (done + room + i < n)
				fetch_rows(t, dtab_get(keys, done + room + i, fn->info.key_bits));
		}
		run_group(fn, 0, 0, &g);
		for (i = 0; i < g.n; i++)
			dtab_put(hashes, done + i, fn->info.hash_bits, g.hash[i]);
	}
}

/* The characters that the first level derives are a batch of keys for the other two. */
static u64 triple_one(const struct dtab *fn, u64 key)
{
	const struct dtab_tables *outer = &fn->levels.shared[0]->tables;
	const struct dtab_tables *inner = &fn->levels.shared[1]->tables;
	const struct dtab_shape *s = &outer->layout.shape;
	const u32 room = group_room(inner), step = inner->layout.shape.derived;
	const u8 *row[DTAB_MAX_CHARS];
	u32 middle[MAX_MIDDLE], i, j;
	struct group g;
	u64 hash = 0;

	for (i = 0; i < s->chars; i++)
		row[i] = row_of(outer, key, i);
	for (j = 0; j < s->derived; j++) {
		middle[j] = derived_bits(row, s->chars, dtab_row_bytes(s), j * s->out_bits) &
			    DTAB_MASK(s->out_bits);
		fetch_rows(inner, middle[j]);
	}

	for (j = 0; j < s->derived; j += g.n) {
		g.n = min(s->derived - j, room);
		for (i = 0; i < g.n; i++)
			g.key[i] = middle[j + i];
		run_group(fn, j * step, step, &g);
		for (i = 0; i < g.n; i++)
			hash ^= g.hash[i];
	}
	return hash;
}

static void triple_batch(const struct dtab *fn, const void *keys, void *hashes, size_t n)
{
	const struct dtab_tables *outer = &fn->levels.shared[0]->tables;
	size_t i;

	for (i = 0; i < n; i++) {
		if (i + 1 < n)
			fetch_rows(outer, dtab_get(keys, i + 1, fn->info.key_bits));
		dtab_put(hashes, i, fn->info.hash_bits,
			 triple_one(fn, dtab_get(keys, i, fn->info.key_bits)));
	}
}

u64 dtab_tabulation_one(const struct dtab *fn, u64 key)
{
	switch (dtab_tabulation_of(fn)->path) {
	case DTAB_PATH_SIMPLE:
		return simple_one(fn, key);
	case DTAB_PATH_DOUBLE32:
		return double32_one(fn, key);
	case DTAB_PATH_DOUBLE:
		return double_one(fn, key);
	case DTAB_PATH_TRIPLE:
		return triple_one(fn, key);
	default:
		return dtab_core_tabulate(&fn->levels, key);
	}
}

size_t dtab_tabulation_many(const struct dtab *fn, const void *keys, void *hashes, size_t n,
			    bool may_sleep)
{
	enum dtab_path path = dtab_tabulation_of(fn)->path;

	if (path == DTAB_PATH_REFERENCE)
		return 0;
	if (path == DTAB_PATH_SIMPLE)
		simple_many(fn, keys, hashes, n);
	else if (path == DTAB_PATH_TRIPLE)
		triple_batch(fn, keys, hashes, n);
	else if (path == DTAB_PATH_DOUBLE32)
		double32_batch(fn, keys, hashes, n);
	else
		double_batch(fn, keys, hashes, n);
	return n;
}

void dtab_tabulation_tune(struct dtab *fn)
{
	struct dtab_tabulation *t = dtab_tabulation_of(fn);

	t->path = path_of(fn);
	if (t->path != DTAB_PATH_DOUBLE32)
		return;
	t->low = fn->levels.shared[0]->tables.table[0];
	t->high = fn->levels.shared[0]->tables.table[1];
	t->block[0] = fn->levels.bottom.table[0];
	t->block[1] = fn->levels.bottom.table[D32_PER_BLOCK];
}
