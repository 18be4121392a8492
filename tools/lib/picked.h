/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Noticing keys that the same function has picked, for the command and the Python package. */
#ifndef _DTAB_LIB_PICKED_H
#define _DTAB_LIB_PICKED_H

#include <linux/types.h>
#include <dtab/sketch.h>

/* One function may both sample and shard, until that can move a shard's share by this much. */
#define TOLERATED_SKEW	0.05

#define SPREAD_CELL_BITS	12

/* The lengths of the two ends of a range that no value has fallen into, as shares of 2^64. */
struct empty_ends {
	u64 bottom, top;
};

/**
 * struct spread - where some hashes have fallen; starts zeroed
 * @bits: their width
 * @by_bucket: in their own order, which dtab_bucket() follows
 * @by_sample: with their halves exchanged, as dtab_sampled() and the sketch compare them
 * @distinct: how many of @cells are set. There were at least so many distinct keys.
 * @cells: a bit for each hash, the same for equal hashes
 */
struct spread {
	u32 bits;
	struct empty_ends by_bucket, by_sample;
	u32 distinct;
	u64 cells[(1 << SPREAD_CELL_BITS) / 64];
};

void dtab_spread_add(struct spread *s, const void *hashes, u32 bits, size_t count);
/* The same for a sample or shards. It costs nothing once the keys have cleared themselves. */
void dtab_spread_glance(struct spread *s, const void *hashes, u32 bits, size_t count);
void dtab_spread_merge(struct spread *into, const struct spread *from);

/*
 * Each of these returns a sentence that says what the keys seem to be and how that
 * harms the job, or NULL if there is no such suspicion. A @rate is from dtab_rate().
 */
const char *dtab_picked_for_sample(const struct spread *s, u64 rate);
const char *dtab_picked_for_shards(const struct spread *s, u32 buckets);
/* @whole says that @s has seen all that is in @sketch, which may else be merged or loaded. */
const char *dtab_picked_for_count(const struct spread *s, const struct dtab_distinct *sketch,
				  bool whole);

#endif /* _DTAB_LIB_PICKED_H */
