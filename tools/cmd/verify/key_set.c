// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Key files as a set: a key that comes again is counted and dropped. */
#include <string.h>

#include "../function.h"
#include "../leftovers/leftovers.h"
#include "../progress.h"
#include "key_set.h"

#define BATCH_KEYS	4096
#define FIRST_TEXT	SZ_64K

/*
 * Linear probing at a load of at most a half. A slot holds an index plus one,
 * or 0. @mixer is unseeded, so that no file is slow, not even one of strings
 * that were made to collide under the user's seed.
 */
struct builder {
	struct key_set *set;
	struct dtab *mixer;
	u32 *slots, room;
	size_t text_room;
};

static void *resize(void *old, size_t used, size_t size)
{
	void *mem = cmd_alloc(size, 1);

	if (used)
		memcpy(mem, old, used);
	free(old);
	return mem;
}

static bool same_key(const struct key_set *set, u32 a, u32 b)
{
	const u32 *start = set->start;

	if (set->keys[a] != set->keys[b])
		return false;
	return !set->text || (start[a + 1] - start[a] == start[b + 1] - start[b] &&
			      !memcmp(set->text + start[a], set->text + start[b],
				      start[a + 1] - start[a]));
}

/* Enters key @i, unless its equal is there. */
static bool enter(struct builder *b, u32 i)
{
	const struct key_set *set = b->set;
	u32 mask = 2 * b->room - 1, slot;

	if (set->text)
		slot = dtab_core_bytes(b->mixer, set->text + set->start[i],
				       set->start[i + 1] - set->start[i]);
	else
		slot = dtab_core_one(b->mixer, set->keys[i]);
	for (; b->slots[slot & mask]; slot++) {
		if (same_key(set, b->slots[slot & mask] - 1, i))
			return false;
	}
	b->slots[slot & mask] = i + 1;
	return true;
}

static void make_room(struct builder *b, u32 room)
{
	struct key_set *set = b->set;
	u32 i;

	set->keys = resize(set->keys, set->count * sizeof(u64), room * sizeof(u64));
	if (set->text)
		set->start = resize(set->start, set->count ? (set->count + 1) * sizeof(u32) : 0,
				    (room + 1) * sizeof(u32));
	free(b->slots);
	b->slots = cmd_alloc(2 * room, sizeof(*b->slots));
	b->room = room;
	for (i = 0; i < set->count; i++)
		enter(b, i);
}

static int append_string(struct builder *b, const char *string, size_t len)
{
	struct key_set *set = b->set;
	size_t used = set->start[set->count];

	if (used + len > VERIFY_MAX_TEXT)
		return cmd_fail("the strings take over %s, the most that can be verified",
				size_text(VERIFY_MAX_TEXT));
	if (used + len > b->text_room) {
		b->text_room = min(2 * (used + len), VERIFY_MAX_TEXT);
		set->text = resize(set->text, used, b->text_room);
	}
	memcpy(set->text + used, string, len);
	set->start[set->count + 1] = used + len;
	return 0;
}

static int add_batch(struct builder *b, const struct dtab *fn, const struct key_batch *batch)
{
	struct key_set *set = b->set;
	const char *string = batch->data;
	size_t i;

	if (set->count + set->repeats + batch->count > VERIFY_MAX_KEYS)
		return cmd_fail("there are over %d keys, the most that can be verified",
				VERIFY_MAX_KEYS);
	for (i = 0; i < batch->count; i++) {
		u64 key = dtab_get(batch->keys, i, fn->info.key_bits);

		if (set->count == b->room)
			make_room(b, 2 * b->room);
		if (set->text) {
			size_t len = key;

			if (append_string(b, string, len))
				return EXIT_FAILURE;
			key = dtab_reduce(&fn->reducer, string, len);
			string += len;
		}
		set->keys[set->count] = key;
		if (enter(b, set->count))
			set->count++;
		else
			set->repeats++;
	}
	return 0;
}

int key_set_read(struct key_set *set, const struct dtab *fn, const struct key_options *o,
		 const char *seed_file, char *const *paths, size_t nr_paths)
{
	static const struct dtab_params simple = { .scheme = DTAB_SIMPLE, .key_bits = 64 };
	struct builder b = { .set = set, .text_room = FIRST_TEXT };
	struct leftovers leftovers;
	struct key_reader *reader;
	struct key_batch batch;
	int status;

	*set = (struct key_set){};
	status = function_create(&simple, &b.mixer);
	if (status)
		return status;
	if (o->format == KEYS_LINES)
		set->text = cmd_alloc(b.text_room, 1);
	make_room(&b, BATCH_KEYS);

	reader = key_reader_new(o, fn->info.key_bits, paths, nr_paths);
	status = leftovers_start(&leftovers, o, reader, seed_file);
	key_batch_init(&batch, reader, BATCH_KEYS);
	progress_start(key_reader_total(reader), "reading keys");
	while (!status && key_reader_next(reader, &batch)) {
		status = add_batch(&b, fn, &batch);
		progress_set(key_reader_done(reader));
	}
	progress_stop();
	if (!status && key_reader_error(reader))
		status = cmd_fail("%s", key_reader_error(reader));
	status = status ?: leftovers_finish(&leftovers);

	key_batch_free(&batch);
	key_reader_free(reader);
	leftovers_free(&leftovers);
	free(b.slots);
	dtab_destroy(b.mixer);
	return status;
}

void key_set_free(struct key_set *set)
{
	free(set->keys);
	free(set->text);
	free(set->start);
}
