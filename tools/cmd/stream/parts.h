/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The parts that hash and shard divide keys into: equal ones, or by weights. */
#ifndef _DTAB_CMD_STREAM_PARTS_H
#define _DTAB_CMD_STREAM_PARTS_H

#include <dtab/range.h>

#include "../warn/warn.h"

#define PARTS_MAX_WEIGHTS	65536

#define PARTS_OPTIONS				\
	VALUE_OPTION("buckets", OPT_BUCKETS),	\
	SHORT_OPTION("b", OPT_BUCKETS),		\
	VALUE_OPTION("weights", OPT_WEIGHTS)

/**
 * struct parts - starts zeroed
 * @count: how many there are; 0 without either option
 * @buckets: the sum of their weights
 * @least: the least weight
 * @ends: for each part, the first bucket of the next. %NULL if all weights are 1.
 */
struct parts {
	u32 count, buckets, least;
	u32 *ends;
};

/* Takes @opt if it is one of the above. There may be @most equal parts. */
bool parts_option(struct parts *p, int opt, const char *value, u32 most);
/* Warns if the hashes of @info are too few to divide so. */
void parts_warn(const struct parts *p, const struct dtab_info *info);
void parts_free(struct parts *p);

/* As many equal parts as would be as small as the smallest. */
static inline u32 parts_fineness(const struct parts *p)
{
	return p->count ? (p->buckets - 1) / p->least + 1 : 0;
}

static inline u32 part_of(const struct parts *p, u64 hash, u32 bits)
{
	const u32 bucket = dtab_bucket(hash, bits, p->buckets);
	u32 first = 0, count = p->count, half;

	if (!p->ends)
		return bucket;
	for (; (half = count / 2); count -= half)
		first += p->ends[first + half - 1] <= bucket ? half : 0;
	return first;
}

#endif /* _DTAB_CMD_STREAM_PARTS_H */
