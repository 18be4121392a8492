// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Large batches of double tabulation with 16-bit derived characters. First the
 * characters of all keys are derived, and then each second-level table in turn
 * serves all keys, so that it can stay in L2 however little L3 there is.
 */
#include <linux/string.h>

#include "core/schemes/tabulation/rows.h"

#define CHAR_BITS	16
#define WORD_CHARS	4

/* With fewer keys, a table is not read often enough to repay loading it. */
#define MIN_KEYS	65536

#define SCRATCH_BYTES	SZ_16M
#define SPARES		8
/* Keeps the columns of the scratch out of each other's cache sets. */
#define PAD_WORDS	8

/* Mapping fresh memory for each batch would cost much of the gain, so some is kept. */
static u64 *spare[SPARES];

static u64 *scratch_get(void)
{
	u64 *scratch = NULL;
	int i;

	for (i = 0; i < SPARES && !scratch; i++)
		scratch = __atomic_exchange_n(&spare[i], NULL, __ATOMIC_ACQ_REL);
	return scratch ?: dtab_mem_alloc(SCRATCH_BYTES, GFP_KERNEL);
}

static void scratch_put(u64 *scratch)
{
	int i;

	for (i = 0; i < SPARES && scratch; i++)
		scratch = __atomic_exchange_n(&spare[i], scratch, __ATOMIC_ACQ_REL);
	if (scratch)
		dtab_mem_free(scratch, SCRATCH_BYTES);
}

static void __attribute__((__destructor__)) scratch_drop(void)
{
	int i;

	for (i = 0; i < SPARES; i++) {
		u64 *scratch = __atomic_exchange_n(&spare[i], NULL, __ATOMIC_ACQ_REL);

		if (scratch)
			dtab_mem_free(scratch, SCRATCH_BYTES);
	}
}

/* Column w of @scratch gets characters 4w to 4w + 3 of every key, little-endian. */
static __always_inline void derive_all(const struct dtab_tables *level, const void *keys, size_t n,
				       u64 *scratch, u32 chars, u32 in_bits, u32 key_bits)
{
	const u32 d = level->layout.shape.derived, row_bytes = d * (CHAR_BITS / 8);
	/* A copy that the stores cannot alias, and whose shape the compiler knows. */
	const struct dtab_tables t = {
		.layout.shape = { chars, in_bits, CHAR_BITS, d },
		.table = level->table,
	};
	const u8 *row[DTAB_MAX_CHARS];
	size_t i, at;
	u32 c;

	for (i = 0; i < n; i++) {
		u64 *word = scratch + i;

		if (i + AHEAD < n)
			fetch_rows(&t, dtab_get(keys, i + AHEAD, key_bits));
		for (c = 0; c < chars; c++)
			row[c] = row_of(&t, dtab_get(keys, i, key_bits), c);
		for (at = 0; at + sizeof(u64) <= row_bytes; at += sizeof(u64)) {
			*word = htole64(row_word(row, chars, at));
			word += n + PAD_WORDS;
		}
		if (at < row_bytes)
			*word = htole64(derived_bits(row, chars, row_bytes, 8 * at));
	}
}

static __always_inline void look_up_all(const struct dtab_tables *bottom, const u64 *scratch,
					void *hashes, size_t n, u32 hash_bits)
{
	size_t i;
	u32 j;

	memset(hashes, 0, n * (hash_bits / 8));
	for (j = 0; j < bottom->layout.shape.chars; j++) {
		const u16 *in = (const u16 *)(scratch + j / WORD_CHARS * (n + PAD_WORDS)) +
				j % WORD_CHARS;
		const u8 *table = bottom->table[j];

		_Pragma("GCC unroll 8")
		for (i = 0; i < n; i++)
			dtab_put(hashes, i, hash_bits, dtab_get(hashes, i, hash_bits) ^
				 lookup(table, le16toh(in[i * WORD_CHARS]), hash_bits));
	}
}

static void pass(const struct dtab *fn, const void *keys, void *hashes, size_t n, u64 *scratch)
{
	const struct dtab_tables *first = &fn->levels.shared[0]->tables;
	const struct dtab_shape *s = &fn->info.shape;

	if (s->chars == 2 && s->in_bits == 16)
		derive_all(first, keys, n, scratch, 2, 16, 32);
	else
		derive_all(first, keys, n, scratch, s->chars, s->in_bits, fn->info.key_bits);

	if (fn->info.hash_bits == 32)
		look_up_all(&fn->levels.bottom, scratch, hashes, n, 32);
	else
		look_up_all(&fn->levels.bottom, scratch, hashes, n, 64);
}

bool dtab_by_table(const struct dtab *fn, const void *keys, void *hashes, size_t n)
{
	size_t room, passes, part;
	u64 *scratch;

	if (n < MIN_KEYS || fn->info.shape.out_bits != CHAR_BITS)
		return false;
	scratch = scratch_get();
	if (!scratch)
		return false;

	room = SCRATCH_BYTES / sizeof(u64) / DIV_ROUND_UP(fn->info.shape.derived, WORD_CHARS) -
	       PAD_WORDS;
	/* Passes of equal length, so that the last is not too short to pay. */
	for (passes = DIV_ROUND_UP(n, room); passes; passes--, n -= part) {
		part = DIV_ROUND_UP(n, passes);
		pass(fn, keys, hashes, part, scratch);
		keys += part * (fn->info.key_bits / 8);
		hashes += part * (fn->info.hash_bits / 8);
	}
	scratch_put(scratch);
	return true;
}
