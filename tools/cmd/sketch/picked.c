// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * A sample holds the keys with the smallest values, and "sample --invert" holds
 * the others. So if the same function counts them, its values leave the top or
 * the bottom of their range empty, and the estimate is far off. The sketch tells
 * how dense the values are, and so how many should have fallen in either gap.
 */
#include <math.h>

#include "core/sketch/sketch.h"
#include "tools/lib/interval.h"
#include "sketch.h"

/* Innocent keys leave such a gap with a chance of about this at most, even at k = 2. */
#define COINCIDENCE	1e-4

void extremes_add(struct extremes *e, const u64 *hashes, size_t count)
{
	u64 least = e->any ? e->least : U64_MAX, most = e->any ? ~e->below_top : 0;
	size_t i;

	for (i = 0; i < count; i++) {
		least = min(least, dtab_swap(hashes[i]));
		most = max(most, dtab_swap(hashes[i]));
	}
	*e = (struct extremes){ ~most, least, e->any || count };
}

/* Values that a range of length 1 would hold, at the least. */
static double density(const struct extremes *e, const struct dtab_distinct *sketch)
{
	const struct dtab_sketch_info *info = dtab_distinct_describe(sketch);
	const u64 largest = info->held < info->size ? ~e->below_top : dtab_distinct_largest(sketch);

	if (info->held <= DTAB_DISTINCT_MIN_SIZE)
		return info->held;
	return fmax(info->held, dtab_distinct_factors(info->held - 1, info->k, COINCIDENCE).a /
				ldexp(largest - e->least, -64));
}

static bool is_too_wide(u64 gap, double values, u32 k)
{
	const double expected = values * ldexp(gap, -64);

	return dtab_moment_bound(expected, expected, k) <= COINCIDENCE;
}

const char *seem_picked(const struct extremes *e, const struct dtab_distinct *sketch)
{
	const u32 k = dtab_distinct_describe(sketch)->k;
	const double values = density(e, sketch);

	if (is_too_wide(e->below_top, values, k))
		return "a sample";
	return is_too_wide(e->least, values, k) ? "what is left of a sample" : NULL;
}
