// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The supply of keys. Each chunk is made just before it is hashed, so random
 * keys are never used again, and their source does not crowd the caches.
 */
#include <linux/string.h>

#include "../cmd/keys/keys.h"
#include "bench.h"
#include "random.h"

#define TEXT_BYTES	(BENCH_BATCH_KEYS * sizeof(u32))
#define READ_KEYS	4096

static u64 words[BENCH_BATCH_KEYS] __aligned(64);
static struct dtab_string strings[BENCH_BATCH_KEYS];

static const void *next_listed(struct keyset *set, size_t n)
{
	size_t i;

	for (i = 0; i < n; i++) {
		if (set->kind == BENCH_BYTES)
			strings[i] = ((struct dtab_string *)set->list)[set->next];
		else
			dtab_put(words, i, 32, dtab_get(set->list, set->next, 32));
		if (++set->next == set->count)
			set->next = 0;
	}
	return set->kind == BENCH_BYTES ? (void *)strings : words;
}

/* The most keys to ask of bench_keys_next() at once, but for a long batch of numbers. */
size_t bench_keys_room(const struct keyset *set)
{
	return set->len ? TEXT_BYTES / set->len : BENCH_BATCH_KEYS;
}

/* The keys are good until the next call, for any set. */
const void *bench_keys_next(struct keyset *set, size_t n)
{
	u32 bits = bench_hash_bits(set->kind);
	size_t i;

	if (set->source == KEYS_LISTED)
		return next_listed(set, n);
	if (set->source == KEYS_SEQUENTIAL) {
		for (i = 0; i < n; i++)
			dtab_put(words, i, bits, set->next + i);
		set->next += n;
		return words;
	}
	set->next = bench_random(words, n * (set->len ?: bits / 8), set->next);
	if (set->kind != BENCH_BYTES)
		return words;
	for (i = 0; i < n; i++)
		strings[i] = (struct dtab_string){ (u8 *)words + i * set->len, set->len };
	return strings;
}

/* Makes @set->list of the @lengths of the strings in @set->text. */
static void point_at_strings(struct keyset *set, const u64 *lengths)
{
	struct dtab_string *list = cmd_alloc(set->count, sizeof(*list));
	const u8 *at = set->text;
	size_t i;

	for (i = 0; i < set->count; at += lengths[i++])
		list[i] = (struct dtab_string){ at, lengths[i] };
	set->list = list;
}

/* Reads a key file into memory. Returns 0 or, after a message, an exit status. */
int bench_keys_load(struct keyset *set, char *path)
{
	struct key_options format = { set->kind == BENCH_BYTES ? KEYS_LINES : KEYS_TEXT };
	u32 bits = bench_hash_bits(set->kind);
	struct key_reader *reader = key_reader_new(&format, bits, &path, 1);
	size_t keys_size, text_size;
	char *keys = NULL;
	FILE *to_keys = open_memstream(&keys, &keys_size);
	FILE *to_text = open_memstream((char **)&set->text, &text_size);
	bool kept = to_keys && to_text;
	struct key_batch batch;
	int status = 0;

	key_batch_init(&batch, reader, READ_KEYS);
	while (kept && key_reader_next(reader, &batch)) {
		set->count += batch.count;
		kept = fwrite(batch.keys, bits / 8, batch.count, to_keys) == batch.count &&
		       (!batch.size || fwrite(batch.data, batch.size, 1, to_text));
	}
	kept &= to_keys && !fclose(to_keys);
	kept &= to_text && !fclose(to_text);

	if (!kept)
		status = cmd_fail("%s does not fit in memory", escaped_name(path));
	else if (key_reader_error(reader))
		status = cmd_fail("%s", key_reader_error(reader));
	else if (!set->count)
		status = cmd_fail("%s has no keys", escaped_name(path));
	set->list = keys;
	if (!status && set->kind == BENCH_BYTES) {
		point_at_strings(set, (u64 *)keys);
		free(keys);
	}
	key_batch_free(&batch);
	key_reader_free(reader);
	return status;
}
