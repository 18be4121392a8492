// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The proved intervals of the sketches; docs/proofs.md derives them. They need
 * floating point, so only programs have them. Rounding only ever widens one.
 */
#include "core/sketch/sketch.h"
#include "interval.h"

/* Any even moment gives a bound. No risk that is allowed needs a higher one than this. */
#define MAX_MOMENT	256
/*
 * This share of a risk is held back. It is far more than the rounding errors of
 * the sums below, and than what a nearly uniform hash adds to count-min's bound.
 */
#define SLACK		1e-9

/* A value falls below a threshold with the ideal chance, give or take this. */
#define ROUNDING	0x1p-58
/* Two strings of up to 1 GiB become one key with a chance of at most this. */
#define SAME_KEY	0x1.9p-63
/* Two keys get one hash with a chance of at most this. */
#define SAME_HASH	0x1.01p-64
/* The function is not k-independent with a chance of at most this. */
#define BAD_DRAW	0x1p-64

/*
 * Poisson's central moments obey M(n + 1) = mean * sum over i < n of C(n, i) M(i).
 * Here each is divided by its power of the gap, or it would overflow. These
 * quotients first fall and then rise, so the search ends at the first that rises.
 */
double dtab_moment_bound(double mean, double gap, u32 k)
{
	double moment[MAX_MOMENT + 1], least = 1, factor, sum;
	u32 n, i;

	if (gap <= 0)
		return 1;
	moment[0] = 1;
	moment[1] = 0;
	for (n = 1; n < min_t(u32, k, MAX_MOMENT); n++) {
		/* C(n, i) / gap^(n - i), from i = n - 1 down. */
		for (sum = 0, factor = 1, i = n; i--;) {
			factor *= (i + 1) / ((n - i) * gap);
			sum += factor * moment[i];
		}
		moment[n + 1] = mean / gap * sum;
		if (n % 2 == 0)
			continue;
		if (!(moment[n + 1] < least))
			break;
		least = moment[n + 1];
	}
	return least;
}

/* The chance that s or more values lie below mean / N, and that s - 1 or fewer do. */
static double too_many(double mean, u32 size, u32 k)
{
	return dtab_moment_bound(mean, size - mean, k);
}

static double too_few(double mean, u32 size, u32 k)
{
	return dtab_moment_bound(mean, mean - size + 1, k);
}

/* This ends a bisection. Waiting for equality would not, where registers have extra precision. */
static bool have_met(double a, double b)
{
	return max(a, b) - min(a, b) <= max(a, b) * 0x1p-50;
}

/* The mean nearest to @bad, on the way from @good, at which @chance is within @risk. */
static double bisect(double (*chance)(double mean, u32 size, u32 k), double good, double bad,
		     u32 size, u32 k, double risk)
{
	while (!have_met(good, bad)) {
		const double middle = (good + bad) / 2;

		*(chance(middle, size, k) <= risk ? &good : &bad) = middle;
	}
	return good;
}

struct dtab_factors dtab_distinct_factors(u32 size, u32 k, double risk)
{
	const double half = risk / 2 * (1 - SLACK);
	double far = 2.0 * size;

	while (too_few(far, size, k) > half)
		far *= 2;
	return (struct dtab_factors){ bisect(too_many, 0, size, size, k, half),
				      bisect(too_few, far, size, size, k, half) };
}

static u64 round_down(double x)
{
	return x < 0x1p64 ? (u64)x : U64_MAX;
}

static u64 round_up(double x)
{
	const u64 whole = round_down(x);

	return whole + (whole < x && whole < U64_MAX);
}

static double at_most_1(double risk)
{
	return risk < 1 ? risk : 1;
}

/* The chance that two of @keys coincide, and that a share @below of all values holds them. */
static double collisions(double keys, double below)
{
	return keys * keys / 2 * at_most_1(below + ROUNDING) * (SAME_KEY + SAME_HASH);
}

static bool can_promise(const struct dtab_sketch_info *info, double risk)
{
	return risk >= DTAB_MIN_RISK && risk < 1 && !dtab_sketch_of(info)->spoiled;
}

int dtab_distinct_interval(struct dtab_distinct *sketch, double risk, struct dtab_interval *out)
{
	const struct dtab_sketch_info *info = dtab_distinct_describe(sketch);
	const u64 estimate = dtab_distinct_estimate(sketch);
	const double largest = dtab_distinct_largest(sketch) * 0x1p-64;
	double keys, drift, tails;
	struct dtab_factors f;

	if (!can_promise(info, risk))
		return -EINVAL;
	if (info->held < info->size) {
		*out = (struct dtab_interval){
			estimate, estimate, estimate, collisions(info->size, 1) + BAD_DRAW,
		};
		return 0;
	}
	f = dtab_distinct_factors(info->size, info->k, risk);
	keys = f.b / largest * (1 + 0x1p-50);
	*out = (struct dtab_interval){
		estimate, round_down(f.a / largest * (1 - 0x1p-50)), round_up(keys),
	};
	drift = keys * ROUNDING;
	tails = too_many(f.a + drift, info->size, info->k) +
		too_few(f.b - drift, info->size, info->k);
	tails *= 1 + SLACK / 2;
	out->risk = at_most_1(max(risk, tails) + collisions(keys, f.b / keys) + BAD_DRAW);
	return 0;
}

/* The least c for which c^-@rows is within @risk. */
static double markov_factor(u32 rows, double risk)
{
	double good = 2 / risk, bad = 1, middle, product;
	u32 i;

	while (!have_met(good, bad)) {
		middle = (good + bad) / 2;
		for (product = risk, i = 0; i < rows && product < 2; i++)
			product *= middle;
		*(product >= 1 + SLACK ? &good : &bad) = middle;
	}
	return good;
}

int dtab_counts_interval(const struct dtab_counts *sketch, u64 estimate, double risk,
			 struct dtab_interval *out)
{
	const struct dtab_sketch_info *info = dtab_counts_describe(sketch);
	u64 margin;

	if (!can_promise(info, risk))
		return -EINVAL;
	if (info->total == U64_MAX)
		return -EOVERFLOW;
	/* The error is a whole number, so a fraction of the margin can go. */
	margin = round_down(markov_factor(info->rows, risk) * info->total / BIT(info->width_bits));
	*out = (struct dtab_interval){
		estimate, estimate - min(estimate, margin), estimate,
		at_most_1(risk + info->total * SAME_KEY + BAD_DRAW),
	};
	/* Without the function there is no estimate, and so no lower end. */
	if (estimate > info->total)
		*out = (struct dtab_interval){ estimate, 0, info->total, out->risk };
	return 0;
}
