// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The size and the k that a count of distinct keys needs. A full sketch estimates
 * (s - 1) / V, and its interval is [a / V, b / V]. So the sides of the interval,
 * as shares of the estimate, are known before there is any key. They narrow as
 * the size grows, and as k grows until a higher moment no longer helps.
 */
#include <math.h>
#include <dtab/sketch.h>

#include "tools/lib/interval.h"
#include "distinct.h"
#include "job.h"
#include "tail.h"

struct sides {
	double below, above;
};

struct sketch_plan {
	const struct goal *goal;
	u32 size, k;
	struct dtab_info function;
};

static struct sides sides_of(const struct goal *g, u32 size, u32 k)
{
	const struct dtab_factors f = dtab_distinct_factors(size, k, fraction_value(g->risk));

	return (struct sides){ 1 - f.a / (size - 1), f.b / (size - 1) - 1 };
}

static double wider_side(const struct goal *g, u32 size, u32 k)
{
	const struct sides s = sides_of(g, size, k);

	return fmax(s.below, s.above);
}

static bool suffices(const struct goal *g, u32 size, u32 k)
{
	return wider_side(g, size, k) <= fraction_value(g->error);
}

static u32 least_size(const struct goal *g)
{
	u32 low = DTAB_DISTINCT_MIN_SIZE, high = DTAB_DISTINCT_MAX_SIZE, middle;

	while (low < high) {
		middle = (low + high) / 2;
		if (suffices(g, middle, DTAB_MAX_K))
			high = middle;
		else
			low = middle + 1;
	}
	return low;
}

static int solve(struct sketch_plan *p, const struct dtab_params *request)
{
	struct dtab_params params = *request;
	const struct goal *g = p->goal;

	if (!suffices(g, DTAB_DISTINCT_MAX_SIZE, DTAB_MAX_K))
		return cmd_fail("%s; the least that can be promised is --error %.4g, at --size %u",
				"no size keeps that error at that risk",
				round_promise(wider_side(g, DTAB_DISTINCT_MAX_SIZE, DTAB_MAX_K)),
				DTAB_DISTINCT_MAX_SIZE);
	p->size = least_size(g);
	/* Only even moments give a bound. */
	for (p->k = 2; !suffices(g, p->size, p->k); p->k += 2)
		;
	params.scheme = DTAB_FASTEST;
	params.k = p->k;
	if (!function_recommended(&params, &p->function))
		return cmd_fail("the job needs k=%u, which does not fit in %s; raise --max-bytes",
				p->k, size_text(params.max_bytes));
	return 0;
}

int distinct_least(const struct goal *goal, const struct dtab_params *request, u32 *size, u32 *k)
{
	struct sketch_plan p = { goal };
	int status = solve(&p, request);

	*size = p.size;
	*k = p.k;
	return status;
}

/* The side is known to be within the error, even where rounding up would pass it. */
static double printed(const struct goal *g, double side)
{
	return fmin(round_promise(fmax(side, 0)), fraction_value(g->error));
}

int plan_distinct(const struct goal *goal, const struct dtab_params *request, bool json)
{
	struct sketch_plan p = { goal };
	char options[FUNCTION_TEXT_BYTES];
	int status = solve(&p, request);
	double below, above;
	struct sides sides;

	if (status)
		return status;
	sides = sides_of(goal, p.size, p.k);
	below = printed(goal, sides.below);
	above = printed(goal, sides.above);
	format_function(options, &p.function, request->max_bytes);
	if (json) {
		printf("{\"for\": \"distinct\", \"error\": %.15Lg, \"risk\": %.15Lg, ",
		       fraction_value(goal->error), fraction_value(goal->risk));
		puts("\"key_bits\": 64, \"hash_bits\": 64,");
		printf(" \"size\": %u, \"k\": %u, \"below\": %.15g, \"above\": %.15g,\n", p.size,
		       p.k, below, above);
		printf(" \"options\": \"%s\"}\n", options);
		return 0;
	}
	printf("size: %u\nk: %u\ninterval: -%.10g%%, +%.10g%%\noptions: %s\n\n", p.size, p.k,
	       100 * below, 100 * above, options);
	printf("The true count is that near the estimate, except with a chance of %.15Lg.\n",
	       fraction_value(goal->risk));
	printf("Give --size %u --risk %.15Lg, the options and a seed to dtab distinct.\n", p.size,
	       fraction_value(goal->risk));
	puts("Or give the options to dtab new, which keeps them in a file with a fresh seed.\n"
	     "Keys whose hashes collide add to the risk. dtab distinct reports the sum.");
	return 0;
}
