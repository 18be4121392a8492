// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The tuned paths of compact32. Tests hold each equal to dtab_core_compact().
 *
 * The tables fit the L2 cache but not L1, so one key waits for some 30 lines to
 * come from L2. A long batch avoids most of that, by taking a few tables at a
 * time. There is no vector path. Gathers, and AVX-512's permutations of bytes, are
 * slower than these plain loads, and unpacking the characters by vectors gains nothing.
 */
#include "../../scratch.h"
#include "compact.h"

#define WORDS		DTAB_COMPACT_WORDS
#define TABLE_ROWS	BIT(DTAB_COMPACT_IN_BITS)
/* The entries of the bottom level that one word of a row can pick. */
#define WORD_ENTRIES	(DTAB_LANES << DTAB_LANE_BITS)

/* A short batch fetches the rows of the key that is this far ahead. */
#define AHEAD		4

/* With fewer keys, a table is not read often enough to repay loading it into L1. */
#define LONG_BATCH	128
/* The padding keeps the columns of the scratch out of each other's cache sets. */
#define COLUMN_WORDS	(DTAB_SCRATCH_BYTES / sizeof(u64) / WORDS)
#define PART_KEYS	(COLUMN_WORDS - DTAB_LINE_BYTES / sizeof(u64))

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

/* Lane @j of @word. Without @bextr the lanes must be taken in order, and @word is used up. */
static __always_inline size_t take_lane(u64 *word, u32 j, bool bextr)
{
	u64 lane = *word & DTAB_MASK(DTAB_LANE_BITS);

	if (j == DTAB_LANES - 1) {
		lane = *word >> (bextr ? j * DTAB_LANE_BITS : 0);
	} else if (!bextr) {
		*word >>= DTAB_LANE_BITS;
		OPTIMIZER_HIDE_VAR(*word);
	} else if (j) {
#if DTAB_HAVE_BEXTR
		asm("bextr %2, %1, %0" : "=r"(lane)
		    : "r"(*word), "r"((u64)(DTAB_LANE_BITS << 8 | j * DTAB_LANE_BITS)) : "cc");
#endif
	}
	OPTIMIZER_HIDE_VAR(lane);
	return lane;
}

/* XORs into @hash the six entries that @word picks. Its three pairs of tables start at @tables. */
static __always_inline u64 look_up(const void *tables, u64 word, u64 hash, u32 bits, bool bextr)
{
	u32 narrow = hash, j;

	DTAB_UNROLL()
	for (j = 0; j < DTAB_LANES; j++) {
		const size_t first = (j / 2 << (DTAB_LANE_BITS + 1)) + j % 2;
		const void *entry = tables + (first + 2 * take_lane(&word, j, bextr)) * (bits / 8);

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

static __always_inline u64 one_key(const struct dtab *fn, u32 key, u32 bits, bool bextr)
{
	const struct dtab_compact *c = dtab_compact_of(fn);
	const __le64 *const row[] = { row_of(c, key, 0), row_of(c, key, 1), row_of(c, key, 2) };
	/* Two chains of XORs, so that neither is the longest wait. */
	u64 hash[2] = { direct(c, key, bits), 0 };
	u32 w;

	DTAB_UNROLL()
	for (w = 0; w < WORDS; w++)
		hash[w % 2] = look_up(c->bottom + w * WORD_ENTRIES * (bits / 8), derive(row, w),
				      hash[w % 2], bits, bextr);
	return hash[0] ^ hash[1];
}

/*
 * First the words of all keys go into @scratch, a column for each word of a row.
 * Then each column in turn looks up its six tables, which stay in L1 meanwhile.
 */
static __always_inline void by_words(const struct dtab *fn, const u32 *keys, void *hashes, size_t n,
				     u64 *scratch, u32 bits, bool bextr)
{
	/* A copy that the stores cannot alias. */
	const struct dtab_compact c = *dtab_compact_of(fn);
	const void *tables = c.bottom;
	size_t i;
	u32 w;

	for (i = 0; i < n; i++) {
		const u32 key = keys[i];
		const __le64 *const row[] = {
			row_of(&c, key, 0), row_of(&c, key, 1), row_of(&c, key, 2),
		};

		dtab_put(hashes, i, bits, direct(&c, key, bits));
		DTAB_UNROLL()
		for (w = 0; w < WORDS; w++)
			scratch[w * COLUMN_WORDS + i] = derive(row, w);
	}
	for (w = 0; w < WORDS; w++) {
		DTAB_UNROLL_BY_4()
		for (i = 0; i < n; i++)
			dtab_put(hashes, i, bits, look_up(tables, scratch[i],
							  dtab_get(hashes, i, bits), bits, bextr));
		tables += WORD_ENTRIES * (bits / 8);
		scratch += COLUMN_WORDS;
		OPTIMIZER_HIDE_VAR(tables);
	}
}

#define DEFINE_PATH(name, bits, bextr)							\
static noinline u64 name##_one(const struct dtab *fn, u64 key)				\
{											\
	return one_key(fn, key, bits, bextr);						\
}											\
											\
static noinline void name##_part(const struct dtab *fn, const u32 *keys, void *hashes,	\
				 size_t n, u64 *scratch)				\
{											\
	by_words(fn, keys, hashes, n, scratch, bits, bextr);				\
}

DEFINE_PATH(narrow, 32, false)
DEFINE_PATH(wide, 64, false)
DEFINE_PATH(narrow_bextr, 32, DTAB_HAVE_BEXTR)
DEFINE_PATH(wide_bextr, 64, DTAB_HAVE_BEXTR)

/* The function of the path that suits @fn. It is called directly, for the sake of retpolines. */
#define ON_PATH(fn, use)								\
	(DTAB_HAVE_BEXTR && dtab_compact_of(fn)->bextr ?				\
	 ((fn)->info.hash_bits == 32 ? use(narrow_bextr) : use(wide_bextr)) :		\
	 ((fn)->info.hash_bits == 32 ? use(narrow) : use(wide)))

u64 dtab_compact_one(const struct dtab *fn, u64 key)
{
#define CALL_ONE(name)	name##_one(fn, key)
	return ON_PATH(fn, CALL_ONE);
}

/* Returns how many keys it has hashed: none if all the scratch is in use. */
static size_t long_batch(const struct dtab *fn, const u32 *keys, void *hashes, size_t n)
{
	u64 *scratch = dtab_scratch_get();
	size_t done, part;

	if (!scratch)
		return 0;
	for (done = 0; n - done >= LONG_BATCH; done += part) {
		part = min_t(size_t, n - done, PART_KEYS);
#define CALL_PART(name) \
	name##_part(fn, keys + done, hashes + done * (fn->info.hash_bits / 8), part, scratch)
		ON_PATH(fn, CALL_PART);
	}
	dtab_scratch_put(scratch);
	return done;
}

size_t dtab_compact_many(const struct dtab *fn, const void *keys, void *hashes, size_t n,
			 bool may_sleep)
{
	size_t i = n >= LONG_BATCH ? long_batch(fn, keys, hashes, n) : 0;
	const u32 *in = keys;
	u32 c;

	for (; i + AHEAD < n; i++) {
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
	c->bextr = DTAB_HAVE_BEXTR && dtab_cpu_has(DTAB_BEXTR);
#define NAME_ONE(name)	name##_one
	fn->one = ON_PATH(fn, NAME_ONE);
}
