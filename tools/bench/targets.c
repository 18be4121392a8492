// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The speeds that dtab aims at, and whether a run reached them. */
#include <fnmatch.h>

#include "bench.h"

#define AT_LEAST	true
#define AT_MOST		false

/*
 * @subject and @baseline are patterns, and of the rows that match them the
 * fastest counts. Only dtab's own functions of at least @k can be the subject.
 */
static const struct target {
	const char *what;
	const char *subject, *baseline[2];
	u32 k;
	bool at_least;
	double goal;
} targets[] = {
	{ "double32 batch against scalar Horner", "random32/batch/double32",
	  { "random32/call/horner:100" }, 100, AT_LEAST, 16 },
	{ "double32 batch against the load-only limit", "random32/batch/double32",
	  { "random32/batch/loads*" }, 100, AT_MOST, 1.15 },
	{ "double32 batch against AVX-512 Horner", "random32/batch/double32",
	  { "random32/batch/horner-avx512:100" }, 100, AT_LEAST, 1 },
	{ "double32 call against scalar Horner", "random32/call/dtab_hash",
	  { "random32/call/horner:100" }, 100, AT_LEAST, 8 },
	{ "fastest k=100 batch against a SipHash call, 32 bits", "random32/batch/*",
	  { "random32/call/siphash-fixed" }, 100, AT_MOST, 1 },
	{ "fastest k=100 batch against a SipHash call, 64 bits", "random64/batch/*",
	  { "random64/call/siphash-fixed" }, 100, AT_MOST, 3 },
	{ "dtab_hash64() against Horner mod 2^89-1", "random64/call/dtab_hash64",
	  { "random64/call/horner:100" }, 100, AT_LEAST, 3 },
	{ "double32-style batch against the best polynomial, k=256", "random32/batch/double-d35",
	  { "random32/*/poly:256", "random32/*/horner*:256" }, 256, AT_LEAST, 1 },
	{ "dtab_hash_bytes() against SipHash, 1 KiB", "bytes1024/call/dtab_hash_bytes",
	  { "bytes1024/call/siphash-sodium" }, 100, AT_LEAST, 3 },
};

static bool matches(const char *pattern, const struct row *row)
{
	return pattern && !fnmatch(pattern, row->id, 0);
}

static bool reaches(const struct contestant *c, u32 k)
{
	return c->family->ours && (c->missing || (c->fn ? c->fn->info.k : DTAB_DEFAULT_K) >= k);
}

/* A row that was measured is better than one that was not. */
static const struct row *better(const struct row *best, const struct row *row, unsigned int rounds)
{
	if (!best || best->missing)
		return row;
	if (row->missing)
		return best;
	return bench_spread(row->ns, rounds).median < bench_spread(best->ns, rounds).median ?
	       row : best;
}

bool bench_verdict(const struct results *r, size_t i, struct verdict *v)
{
	double ratios[BENCH_MAX_ROUNDS];
	const struct target *t;
	const struct row *row;

	if (i >= ARRAY_SIZE(targets))
		return false;
	t = &targets[i];
	*v = (struct verdict){ .what = t->what, .at_least = t->at_least, .goal = t->goal };

	for (row = r->rows; row < r->rows + r->count; row++) {
		if (matches(t->subject, row) && reaches(row->who, t->k))
			v->subject = better(v->subject, row, r->rounds);
		if (matches(t->baseline[0], row) || matches(t->baseline[1], row))
			v->baseline = better(v->baseline, row, r->rounds);
	}
	if (!v->subject || !v->baseline)
		v->missing = "not selected";
	else
		v->missing = v->baseline->missing ?: v->subject->missing;
	if (v->missing)
		return true;

	for (i = 0; i < r->rounds; i++) {
		double ours = v->subject->ns[i], theirs = v->baseline->ns[i];

		ratios[i] = t->at_least ? theirs / ours : ours / theirs;
	}
	v->ratio = bench_spread(ratios, r->rounds);
	v->met = t->at_least ? v->ratio.median >= t->goal : v->ratio.median <= t->goal;
	return true;
}
