// SPDX-License-Identifier: GPL-2.0 OR MIT
/* From a list of weights to the buckets that each part takes. */
#include <stdlib.h>
#include <string.h>
#include <linux/kernel.h>

#include "fraction.h"
#include "parts.h"

/* Reads @list into @weights, and sets @den to the least denominator that all have. */
static enum parts_fault read_weights(char *list, bool percent, struct fraction *weights, u64 *den,
				     const char **bad)
{
	const char *text;

	for (*den = 1; (text = strsep(&list, ",")); weights++) {
		if (!!strchr(text, '%') != percent)
			return PARTS_SOME_PERCENT;
		*bad = text + strspn(text, " ");
		if (!dtab_ratio_parse(*bad, weights))
			return PARTS_BAD_WEIGHT;
		if (__builtin_mul_overflow(*den, weights->den / dtab_gcd(*den, weights->den), den))
			return PARTS_TOO_FINE;
	}
	return PARTS_OK;
}

/* Weights in the same ratio give the same parts, so they are brought to their lowest terms. */
static enum parts_fault divide(struct parts *p, bool percent, struct fraction *weights, u64 den)
{
	u64 common = 0, sum = 0;
	u32 i;

	for (i = 0; i < p->count; i++) {
		if (__builtin_mul_overflow(weights[i].num, den / weights[i].den, &weights[i].num) ||
		    __builtin_add_overflow(sum, weights[i].num, &sum))
			return PARTS_TOO_FINE;
		common = dtab_gcd(common, weights[i].num);
	}
	if (percent && sum != den)
		return PARTS_NOT_100_PERCENT;
	if (sum / common > U32_MAX)
		return PARTS_TOO_FINE;

	p->ends = calloc(p->count, sizeof(*p->ends));
	if (!p->ends)
		return PARTS_NO_MEMORY;
	for (i = 0; i < p->count; i++) {
		p->buckets += weights[i].num / common;
		p->ends[i] = p->buckets;
		p->least = min_t(u64, p->least, weights[i].num / common);
	}
	return PARTS_OK;
}

enum parts_fault dtab_parts_parse(struct parts *p, char *list, const char **bad)
{
	const bool percent = strchr(list, '%');
	struct fraction *weights;
	const char *comma = list;
	enum parts_fault fault;
	u64 den;

	*p = (struct parts){ .count = 1, .least = U32_MAX };
	for (; (comma = strchr(comma, ',')) && p->count <= PARTS_MAX_WEIGHTS; comma++)
		p->count++;
	if (p->count < 2 || p->count > PARTS_MAX_WEIGHTS)
		return PARTS_BAD_COUNT;
	weights = calloc(p->count, sizeof(*weights));
	if (!weights)
		return PARTS_NO_MEMORY;
	fault = read_weights(list, percent, weights, &den, bad) ?: divide(p, percent, weights, den);
	free(weights);
	return fault;
}
