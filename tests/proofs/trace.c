// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Makes two functions of compact32 that share a fresh first level, and prints
 * what they did. Each line is a question for replay.ml, then a colon, and then
 * the C's own answer, if there is one. A line without a question is a constant.
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <dtab/dtab.h>

#include "core/function.h"
#include "kunit/compact_rule.h"
#include "tap.h"

/* The random bytes that dtab got, in its requests. Each table starts with a new request. */
static struct request {
	__le16 *words;
	size_t count;
} requests[4096];
static size_t requested;

typeof(dtab_random) __wrap_dtab_random;

int __wrap_dtab_random(void *buf, size_t len)
{
	static u64 state = 1;
	u8 *bytes = malloc(len);
	size_t i;

	if (!bytes || requested == ARRAY_SIZE(requests))
		abort();
	for (i = 0; i < len; i++)
		bytes[i] = tap_random(&state) >> 32;
	memcpy(buf, bytes, len);
	requests[requested++] = (struct request){ (__le16 *)bytes, len / 2 };
	return 0;
}

/* The next entry, by the rule of docs/spec.md. test_compact.c shows that it is uniform. */
static u32 next_entry(struct request **from)
{
	u32 product;

	do {
		if (!(*from)->count)
			++*from;
		(*from)->count--;
		product = le16_to_cpu(*(*from)->words++) * DTAB_COMPACT_VALUES;
	} while ((u16)product < BIT(16) % DTAB_COMPACT_VALUES);
	return product >> 16;
}

static u32 rows_in(const struct dtab_tables *t, u32 table)
{
	const u32 bits = t->layout.shape.in_bits;

	return BIT(min(bits, t->layout.key_bits - table * bits));
}

/* The C has kept a candidate if it is the next row of the finished table. */
static void print_drawing(const struct dtab_tables *first)
{
	struct request *from = requests;
	u32 table, kept, j;

	for (table = 0; table < DTAB_COMPACT_CHARS; table++, from++) {
		for (kept = 0; kept < rows_in(first, table);) {
			bool same = true;

			printf("row %u", table);
			for (j = 0; j < DTAB_COMPACT_DERIVED; j++) {
				u32 entry = next_entry(&from);

				printf(" %x", entry);
				same &= entry == row_entry(first->table[table], kept, j);
			}
			puts(same ? ":keep" : ":redraw");
			kept += same;
		}
	}
}

/* Prints every @step'th entry of a table, from @start on. */
static void print_table(const struct dtab_tables *t, u32 table, u32 start, u32 step)
{
	u32 i;

	printf("table");
	for (i = start; i < rows_in(t, table) * step; i += step)
		printf(" %" PRIx64, dtab_get(t->table[table], i, t->layout.shape.out_bits));
	puts(":");
}

/* Multiplying by an odd number shuffles the characters, so the keys cover every row. */
static void print_hashes(const struct dtab *fn)
{
	const u32 bits = fn->info.hash_bits;
	static u64 batch[2048];
	static u32 keys[2048];
	u32 i;

	puts("level:");
	for (i = 0; i < DTAB_COMPACT_DERIVED; i++)
		print_table(&fn->levels.bottom, i / 2, i % 2, 2);
	for (i = 0; i < DTAB_COMPACT_CHARS; i++)
		print_table(&fn->levels.direct, i, 0, 1);

	for (i = 0; i < ARRAY_SIZE(keys); i++)
		keys[i] = i | (i * 1237 + bits) % 2048 << 11 | (i * 555 + i / 1024) << 22;
	dtab_core_batch(fn, keys, batch, ARRAY_SIZE(keys));
	for (i = 0; i < ARRAY_SIZE(keys); i++)
		printf("key %x:%" PRIx64 " %" PRIx64 " %" PRIx64 "\n", keys[i],
		       dtab_core_reference(fn, keys[i]), dtab_core_one(fn, keys[i]),
		       dtab_get(batch, i, bits));
}

static struct dtab *create(u32 hash_bits)
{
	const struct dtab_params params = { DTAB_COMPACT32, .hash_bits = hash_bits };
	struct dtab *fn;

	if (dtab_create(&params, &fn, NULL))
		abort();
	return fn;
}

int main(void)
{
	const struct dtab *narrow = create(32), *wide = create(64);
	const struct dtab_tables *first = &narrow->levels.shared[0]->tables;

	printf(":derived %u\n:values %u\n", DTAB_COMPACT_DERIVED, DTAB_COMPACT_VALUES);
	printf(":k %u\n:failure_bits %u\n", narrow->info.k, narrow->info.failure_bits);
	printf(":rows %u %u %u\n", rows_in(first, 0), rows_in(first, 1), rows_in(first, 2));
	print_drawing(first);
	print_hashes(narrow);
	print_hashes(wide);
	return 0;
}
