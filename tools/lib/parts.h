/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Dividing keys into parts, equal or by weights, for the command and the Python package. */
#ifndef _DTAB_LIB_PARTS_H
#define _DTAB_LIB_PARTS_H

#include <linux/types.h>
#include <dtab/range.h>

#define PARTS_MAX_WEIGHTS	65536

/**
 * struct parts - starts zeroed
 * @count: how many there are; 0 until they are chosen
 * @buckets: the sum of their weights
 * @least: the least weight
 * @ends: for each part, the first bucket of the next. %NULL if all weights are 1.
 */
struct parts {
	u32 count, buckets, least;
	u32 *ends;
};

enum parts_fault {
	PARTS_OK,
	PARTS_BAD_COUNT,
	PARTS_BAD_WEIGHT,
	PARTS_SOME_PERCENT,
	PARTS_NOT_100_PERCENT,
	PARTS_TOO_FINE,
	PARTS_NO_MEMORY,
};

/*
 * Fills @p from a @list such as "80,10,10", which it cuts up at the commas. The caller
 * frees @p->ends. After PARTS_BAD_WEIGHT, @bad is the text of that weight.
 */
enum parts_fault dtab_parts_parse(struct parts *p, char *list, const char **bad);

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

/* As many equal parts as would be as small as the smallest. */
static inline u32 parts_fineness(const struct parts *p)
{
	return p->count ? (p->buckets - 1) / p->least + 1 : 0;
}

#endif /* _DTAB_LIB_PARTS_H */
