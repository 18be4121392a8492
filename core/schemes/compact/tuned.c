// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The tuned paths of compact32. Tests hold each equal to dtab_core_compact().
 *
 * The tables fit the L2 cache but not L1, so one key waits for some 30 lines to
 * come from L2. There is no vector path, because gathers are slower than these loads.
 */
#include "compact.h"

#define WORDS		DTAB_COMPACT_WORDS
#define TABLE_ROWS	BIT(DTAB_COMPACT_IN_BITS)
/* The entries of the bottom level that one word of a row can pick. */
#define WORD_ENTRIES	(DTAB_LANES << DTAB_LANE_BITS)

/* A batch fetches the rows of the key that is this far ahead. */
#define AHEAD		4

/* Character @i of @key, as an index into three tables that lie end to end. */
static __always_inline const void *of_char(const void *tables, size_t bytes, u32 key, u32 i)
{
	size_t character = key >> i * DTAB_COMPACT_IN_BITS & (TABLE_ROWS - 1);

	/* Or the compiler would add the constant to the index, and not to the address. */
	OPTIMIZER_HIDE_VAR(character);
	return tables + i * TABLE_ROWS * bytes + character * bytes;
}

static __always_inline const __le64 *row_of(const struct dtab_compact *c, u32 key, u32 i)
{
	return of_char(c->rows, WORDS * sizeof(u64), key, i);
}

static __always_inline u64 read_entry(const void *entry, u32 bits)
{
	return bits == 32 ? le32_to_cpu(*(const __le32 *)entry) :
			    le64_to_cpu(*(const __le64 *)entry);
}

/* What the key's own characters add to its hash. */
static __always_inline u64 direct(const struct dtab_compact *c, u32 key, u32 bits)
{
	return read_entry(of_char(c->direct, bits / 8, key, 0), bits) ^
	       read_entry(of_char(c->direct, bits / 8, key, 1), bits) ^
	       read_entry(of_char(c->direct, bits / 8, key, 2), bits);
}

/* Six derived characters at once. No sum carries into the next lane. */
static __always_inline u64 derive(const __le64 *const *row, u32 w)
{
	return le64_to_cpu(row[0][w]) + le64_to_cpu(row[1][w]) + le64_to_cpu(row[2][w]);
}

/* Lane @j of @word. The lanes must be taken in order, since this uses @word up. */
static __always_inline size_t take_lane(u64 *word, u32 j)
{
	u64 lane = *word;

	if (j < DTAB_LANES - 1) {
		lane &= DTAB_MASK(DTAB_LANE_BITS);
		*word >>= DTAB_LANE_BITS;
		OPTIMIZER_HIDE_VAR(*word);
	}
	OPTIMIZER_HIDE_VAR(lane);
	return lane;
}

/* XORs into @hash the six entries that @word picks. Its three pairs of tables start at @tables. */
static __always_inline u64 look_up(const void *tables, u64 word, u64 hash, u32 bits)
{
	u32 narrow = hash, j;

	DTAB_UNROLL()
	for (j = 0; j < DTAB_LANES; j++) {
		const size_t first = (j / 2 << (DTAB_LANE_BITS + 1)) + j % 2;
		const void *entry = tables + (first + 2 * take_lane(&word, j)) * (bits / 8);

		/* Left alone, compilers put off the XORs, and run out of registers. */
		if (bits == 32) {
			narrow ^= read_entry(entry, 32);
			OPTIMIZER_HIDE_VAR(narrow);
		} else {
			hash ^= read_entry(entry, 64);
			OPTIMIZER_HIDE_VAR(hash);
		}
	}
	return bits == 32 ? narrow : hash;
}

static __always_inline u64 one_key(const struct dtab *fn, u32 key, u32 bits)
{
	const struct dtab_compact *c = dtab_compact_of(fn);
	const __le64 *const row[] = { row_of(c, key, 0), row_of(c, key, 1), row_of(c, key, 2) };
	/* Two chains of XORs, so that neither is the longest wait. */
	u64 hash[2] = { direct(c, key, bits), 0 };
	u32 w;

	DTAB_UNROLL()
	for (w = 0; w < WORDS; w++)
		hash[w % 2] = look_up(c->bottom + w * WORD_ENTRIES * (bits / 8), derive(row, w),
				      hash[w % 2], bits);
	return hash[0] ^ hash[1];
}

static noinline u64 wide_one(const struct dtab *fn, u32 key)
{
	return one_key(fn, key, 64);
}

u64 dtab_compact_one(const struct dtab *fn, u64 key)
{
	return likely(fn->info.hash_bits == 32) ? one_key(fn, key, 32) : wide_one(fn, key);
}

size_t dtab_compact_many(const struct dtab *fn, const void *keys, void *hashes, size_t n,
			 bool may_sleep)
{
	const u32 *in = keys;
	size_t i;
	u32 c;

	for (i = 0; i + AHEAD < n; i++) {
		DTAB_UNROLL()
		for (c = 0; c < DTAB_COMPACT_CHARS; c++)
			dtab_fetch(row_of(dtab_compact_of(fn), in[i + AHEAD], c),
				   WORDS * sizeof(u64));
		dtab_put(hashes, i, fn->info.hash_bits, dtab_compact_one(fn, in[i]));
	}
	return i;
}

/* Each of the three sets of tables is small enough to be one block. */
void dtab_compact_tune(struct dtab *fn)
{
	struct dtab_compact *c = dtab_compact_of(fn);

	c->rows = (const __le64 *)fn->levels.shared[0]->tables.table[0];
	c->direct = fn->levels.direct.table[0];
	c->bottom = fn->levels.bottom.table[0];
}
