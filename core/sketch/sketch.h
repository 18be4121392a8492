/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What the sketches share: their function, their memory and their saved form. */
#ifndef _DTAB_CORE_SKETCH_H
#define _DTAB_CORE_SKETCH_H

#include <dtab/sketch.h>
#include <dtab/sketch_math.h>

#include "../function.h"

/* Keys that a batch hashes at a time. */
#define DTAB_SKETCH_CHUNK	256

#define DTAB_SKETCH_NO_MEMORY	"there is not enough memory for the sketch"
#define DTAB_SKETCH_SPOILED	"a key was added to a sketch that lacks its function, and is lost"

/**
 * struct dtab_sketch - the start of every sketch
 * @fn: its function, or %NULL if that is elsewhere
 * @info: its description
 * @empty: the description that it began with
 * @spoiled: a key came, and there was no function to hash it
 * @memory: its values or counters
 * @bytes: their size
 * @hashes: those of a chunk. There is one writer, so they need not be on its stack.
 */
struct dtab_sketch {
	const struct dtab *fn;
	struct dtab_sketch_info info, empty;
	bool spoiled;
	void *memory;
	size_t bytes;
	u64 hashes[DTAB_SKETCH_CHUNK];
};

static inline int dtab_sketch_refuse(const char **why, int err, const char *reason)
{
	if (why)
		*why = reason;
	return err;
}

/* Goes in a loop that may sleep, and lets others run now and then. */
static inline void dtab_sketch_breathe(size_t i)
{
	if (i % 4096 == 4095)
		dtab_yield();
}

/* Counts @n keys that are about to be hashed, or spoils @s if they cannot be. */
static __always_inline bool dtab_sketch_takes(struct dtab_sketch *s, size_t n)
{
	if (unlikely(!s->fn)) {
		s->spoiled |= n > 0;
		return false;
	}
	dtab_count_kernel_keys(n);
	return true;
}

/*
 * Hashes a chunk of the @n @keys, or else @strings, into @s->hashes. It starts with
 * number @from. Returns how many it has hashed.
 */
size_t dtab_sketch_hash(struct dtab_sketch *s, const u64 *keys, const struct dtab_string *strings,
			size_t from, size_t n);

/* The first refuses a shape that is out of range, or a k that is too low for it. */
int dtab_sketch_check(const struct dtab_sketch_info *info, const char **why);
int dtab_sketch_check_widths(const struct dtab_info *of, const char **why);

/*
 * Checks @info, and makes a sketch of @size bytes that starts with a struct
 * dtab_sketch, and has the memory that @bytes_for asks. On failure it returns
 * %NULL, and sets @err.
 */
void *dtab_sketch_new(size_t size, const struct dtab *fn, const struct dtab_sketch_info *info,
		      size_t (*bytes_for)(const struct dtab_sketch_info *info), int *err,
		      const char **why);
/* Wipes the first @used bytes of the memory. */
void dtab_sketch_free(struct dtab_sketch *s, size_t used);

/* Refuses two sketches that cannot be merged, or else gives @into the smaller k. */
int dtab_sketch_join(struct dtab_sketch *into, const struct dtab_sketch *from, const char **why);

/* saved.c. The body of a saved sketch is its values or counters, as little-endian words. */
#define dtab_saved_word(buf, i)	((buf) + DTAB_SKETCH_HEAD_BYTES + (size_t)(i) * sizeof(u64))

/* The first refuses a sketch that cannot be saved. The second puts the rest around the body. */
int dtab_saved_begin(const struct dtab_sketch *s, size_t room);
void dtab_saved_seal(const struct dtab_sketch *s, void *buf);

/* Checks all but the body, and describes in @info the sketch that it is for @fn. */
int dtab_saved_open(const struct dtab *fn, const void *buf, size_t len, enum dtab_sketch_kind kind,
		    struct dtab_sketch_info *info, const char **why);

/* The sketch that has this description. */
static inline const struct dtab_sketch *dtab_sketch_of(const struct dtab_sketch_info *info)
{
	return container_of(info, struct dtab_sketch, info);
}

/* The largest value of a sketch that is full. */
u64 dtab_distinct_largest(const struct dtab_distinct *sketch);

#endif /* _DTAB_CORE_SKETCH_H */
