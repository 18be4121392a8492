/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Universe reduction: a universal hash from byte strings to 64-bit keys. */
#ifndef _DTAB_BYTES_H
#define _DTAB_BYTES_H

#include <dtab/dtab.h>

#include "field.h"

#define DTAB_BYTES_BLOCK	1024
#define DTAB_BYTES_SHORT	64

/**
 * struct dtab_reducer - the key of the reduction
 * @short_below: strings with fewer bytes take the short way, and the next three
 * @offset: what their sum starts from
 * @of_header: multiplies their length
 * @of_word: multiplies each of their words
 * @nh: for longer strings, added to the words of each block
 * @point: where the polynomial of the blocks is evaluated
 * @scale: multiplies its value, before that is cut to 64 bits
 */
struct dtab_reducer {
	size_t short_below;
	struct dtab_wide offset, of_header, of_word[DTAB_BYTES_SHORT / 8];
	u64 nh[DTAB_BYTES_BLOCK / 8];
	struct dtab_fe point, scale;
};

/* Leaves @r->short_below as it is. */
int dtab_reducer_init(struct dtab_reducer *r, const u8 *key, u32 tag);

/**
 * struct dtab_reduction - a string of over DTAB_BYTES_SHORT bytes, reduced in pieces
 * @value: the polynomial of its whole blocks so far
 * @sum: NH of the block after them
 * @used: how many bytes of that block are in @sum
 */
struct dtab_reduction {
	struct dtab_fe value;
	struct dtab_wide sum;
	size_t used;
};

static inline void dtab_reduce_begin(struct dtab_reduction *state, u64 header)
{
	/* 2^64 more, or the empty string would be the key 0 under every seed. */
	*state = (struct dtab_reduction){
		dtab_fe_add(dtab_fe_from(header, DTAB_P89), (struct dtab_fe){ 0, BIT(64 - 45) }),
	};
}

/* Each piece but the last must be a multiple of 16 bytes. */
void dtab_reduce_more(const struct dtab_reducer *r, struct dtab_reduction *state,
		      const void *data, size_t len);
u64 dtab_reduce_end(const struct dtab_reducer *r, struct dtab_reduction *state);

/* @header must tell the length of the string; all but dtab_rhashfn() use just that. */
u64 dtab_reduce_with(const struct dtab_reducer *r, const void *data, size_t len, u64 header);

static inline u64 dtab_reduce(const struct dtab_reducer *r, const void *data, size_t len)
{
	return dtab_reduce_with(r, data, len, len);
}

void dtab_reduce_many(const struct dtab_reducer *r, const struct dtab_string *strings, u64 *keys,
		      size_t n);

#endif /* _DTAB_BYTES_H */
