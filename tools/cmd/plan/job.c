// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The answer of dtab plan --for, with all that the bound leaves out. */
#include <inttypes.h>
#include <math.h>

#include "job.h"
#include "tail.h"

struct job {
	struct tail tail;
	struct dtab_params request;
	struct dtab_info function;
	bool shard;
	u32 k;
};

double round_promise(long double x)
{
	long double unit;

	if (!x)
		return 0;
	unit = powl(10, floorl(log10l(x)) - 3);
	return ceill(x / unit) * unit;
}

static bool choose(const struct job *j, u32 k, struct dtab_info *info)
{
	struct dtab_params params = j->request;

	params.scheme = DTAB_FASTEST;
	params.k = k;
	return function_recommended(&params, info);
}

/* The greatest even k up to @high that fits under the cap, or 0. */
static u32 affordable_k(const struct job *j, u32 high)
{
	struct dtab_info info;
	u32 low = 0, middle;

	while (j->request.max_bytes && low < high) {
		middle = (low + high) / 4 * 2 + 2;
		if (choose(j, middle, &info))
			low = middle;
		else
			high = middle - 2;
	}
	return high;
}

static int refuse(const struct job *j)
{
	long double error;
	const struct tail *t = &j->tail;
	u32 best = tail_best_k(t), k = affordable_k(j, best);
	const char *remedy = "";
	char cause[96] = "no k keeps that error at that risk";

	if (j->k)
		snprintf(cause, sizeof(cause), "the job needs k=%u, which %s", j->k,
			 "does not fit in --max-bytes");
	if (!k)
		return cmd_fail("%s; no function fits in %s, so raise --max-bytes", cause,
				size_text(j->request.max_bytes));
	if (k < best)
		remedy = ", unless you raise --max-bytes";
	else if (j->request.hash_bits == 32 && tail_bound(t, k, true) > 2 * tail_bound(t, k, false))
		remedy = ", unless you use --hash-bits 64, which rounds the rate less";

	/* --error takes up to 19 places, and values below 2^64. */
	error = tail_least_error(t, k);
	error = round_promise(error * 1e16L < 1 ? ceill(error * 1e19L) / 1e19L : error);
	if (error >= 0x1p64L)
		return cmd_fail("%s, nor any other error; raise --rate or --risk", cause);
	return cmd_fail("%s; the least that can be promised is --error %.4Lg%s", cause, error,
			remedy);
}

/* The bound is known to be within the risk, even where rounding up would pass it. */
static double bound(const struct job *j)
{
	return fmin(round_promise(tail_bound(&j->tail, j->k, false)),
		    fraction_value(j->tail.goal.risk));
}

static double rounding_adds(const struct job *j)
{
	long double ideal = tail_bound(&j->tail, j->k, false);

	return round_promise(tail_bound(&j->tail, j->k, true) - ideal * (1 - 2 * MOMENT_SLACK));
}

/* The pairs of strings that are expected to collide, and so a bound on the chance of any. */
static double collisions(const struct job *j)
{
	u64 count = j->tail.goal.count;

	return round_promise(ldexpl(count, -63) * (count - 1));
}

/* The chance of a draw that is not k-independent; see docs/guarantees.md. */
static double failure(const struct dtab_info *f)
{
	if (f->scheme == DTAB_POLY)
		return round_promise(ldexpl(f->k,
					    f->key_bits == 32 && f->hash_bits == 32 ? -61 : -89));
	if (f->failure_bits == DTAB_NEVER_FAILS)
		return 0;
	return round_promise(ldexpl(1, -(int)f->failure_bits));
}

static void print_json(const struct job *j)
{
	const struct dtab_info *f = &j->function;
	const struct goal *g = &j->tail.goal;

	printf("{\"for\": \"%s\", \"count\": %" PRIu64 ", ", j->shard ? "shard" : "sample",
	       g->count);
	if (j->shard)
		printf("\"buckets\": %u, ", g->sets);
	else
		printf("\"rate\": %.15Lg, ", fraction_value(g->rate));
	printf("\"error\": %.15Lg, \"risk\": %.15Lg, \"key_bits\": %u, \"hash_bits\": %u,\n",
	       fraction_value(g->error), fraction_value(g->risk), f->key_bits, f->hash_bits);
	printf(" \"k\": %u, \"bound\": %.15g, \"options\": \"%s\",\n", j->k, bound(j),
	       function_text(f, j->request.max_bytes));
	printf(" \"rounding_adds\": %.4g, \"failure_adds\": %.4g, ", rounding_adds(j), failure(f));
	if (f->key_bits == 64)
		printf("\"strings_add\": %.4g}\n", fmin(collisions(j), 1));
	else
		puts("\"strings_add\": null}");
}

static void print_strings(const struct job *j)
{
	if (j->function.key_bits == 32) {
		puts("To key on strings or several columns, plan again with --key-bits 64.");
		return;
	}
	puts("To key on strings, add --keys lines, or name columns as in --field 2:text.");
	if (collisions(j) < 1)
		printf("Strings can collide, which adds at most %.4g to the bound.\n",
		       collisions(j));
	else
		printf("The bound does not cover so many strings: expect up to %.4g %s.\n",
		       collisions(j), "pairs to collide");
}

static void print_text(const struct job *j)
{
	const struct goal *g = &j->tail.goal;
	double mean = g->count * fraction_value(g->rate);

	printf("k: %u\nbound: %.15g\noptions: %s\n\n", j->k, bound(j),
	       function_text(&j->function, j->request.max_bytes));
	printf("The bound is on the chance that %s is outside %.10g +/- %.10Lg keys.\n",
	       j->shard ? "any shard" : "the sample", mean, mean * fraction_value(g->error));
	printf("Give the options and a seed to dtab %s or dtab hash.\n",
	       j->shard ? "shard" : "sample");
	puts("Or give the options to dtab new, which keeps them in a file with a fresh seed.");
	puts("The count is of distinct keys, not rows. Do not overstate it: fewer keys void\n"
	     "the promise.");
	printf("Rounding moves the rate by up to %.4g, which adds at most %.4g.\n",
	       round_promise(j->tail.drift), rounding_adds(j));
	if (failure(&j->function))
		printf("A bad draw of the function adds at most %.4g.\n", failure(&j->function));
	print_strings(j);
}

static int solve(struct job *j, const struct goal *goal)
{
	tail_init(&j->tail, goal, j->request.hash_bits);
	j->k = tail_least_k(&j->tail);
	return j->k && choose(j, j->k, &j->function) ? 0 : refuse(j);
}

int job_least_k(const struct goal *goal, const struct dtab_params *request, u32 *k)
{
	struct job j = { .request = *request };
	int status = solve(&j, goal);

	*k = j.k;
	return status;
}

int plan_job(const struct goal *goal, bool shard, const struct dtab_params *request, bool json)
{
	struct job j = { .request = *request, .shard = shard };
	int status = solve(&j, goal);

	if (!status)
		(json ? print_json : print_text)(&j);
	return status;
}
