// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Keys that a function has picked are not random to that function. The hashes of
 * one of its shards all lie in a short interval. Those of one of its samples are
 * all small once their halves are exchanged, and those of the rest are all large.
 *
 * So such keys leave an end of the range empty. The density of the hashes tells
 * how many should have fallen there, and a moment bound tells whether none at all
 * can be chance. A weak function can bunch regular keys by bad luck too, so the
 * messages say what the keys seem to be. Another seed is the remedy either way.
 */
#include <dtab/range.h>

#include "core/function.h"
#include "core/sketch/sketch.h"
#include "interval.h"
#include "picked.h"

/* Innocent keys leave such a gap with a chance of about this at most. */
#define COINCIDENCE	1e-4
/* A smaller gap does too little harm to a sample or to shards to be worth a warning. */
#define HARMFUL_GAP	0.25
/* More cells than this would fill too slowly to be worth the time. */
#define ENOUGH_CELLS	(7 << (SPREAD_CELL_BITS - 3))
/* An odd number, whose product with a hash has top bits that depend on all of the hash. */
#define CELL_MIXER	0x9e3779b97f4a7c15ULL

#define SEEM(what, harm) "these keys seem to be " what " by this same function, so " harm

static double share(u64 length)
{
	return length * 0x1p-64;
}

/* The share of the range from the least value to the greatest. It is never 0. */
static double span(const struct spread *s, struct empty_ends ends)
{
	return share(~ends.top - ends.bottom) + (s->bits == 32 ? 0x1p-32 : 0x1p-64);
}

static __always_inline void narrow(struct empty_ends *ends, u64 least, u64 most)
{
	ends->bottom = min(ends->bottom, least);
	ends->top = min(ends->top, ~most);
}

static void start(struct spread *s, u32 bits)
{
	if (s->bits)
		return;
	s->bits = bits;
	s->by_bucket = (struct empty_ends){ U64_MAX, U64_MAX };
	s->by_sample = s->by_bucket;
}

void dtab_spread_add(struct spread *s, const void *hashes, u32 bits, size_t count)
{
	struct empty_ends by_bucket, by_sample;
	size_t i;

	start(s, bits);
	by_bucket = s->by_bucket;
	by_sample = s->by_sample;
	for (i = 0; i < count; i++) {
		const u64 hash = dtab_get(hashes, i, bits), value = hash << (64 - bits);
		const u64 swapped = bits == 32 ? (hash << 16 | hash >> 16) << 32 : dtab_swap(hash);

		narrow(&by_bucket, value, value);
		narrow(&by_sample, swapped, swapped);
	}
	s->by_bucket = by_bucket;
	s->by_sample = by_sample;
	for (i = 0; i < count && s->distinct < ENOUGH_CELLS; i++) {
		const u32 cell = dtab_get(hashes, i, bits) * CELL_MIXER >> (64 - SPREAD_CELL_BITS);

		s->distinct += !(s->cells[cell / 64] & BIT_ULL(cell % 64));
		s->cells[cell / 64] |= BIT_ULL(cell % 64);
	}
}

void dtab_spread_glance(struct spread *s, const void *hashes, u32 bits, size_t count)
{
	if (!s->distinct || 1 - span(s, s->by_bucket) >= HARMFUL_GAP ||
	    share(s->by_sample.top) >= HARMFUL_GAP)
		dtab_spread_add(s, hashes, bits, count);
}

void dtab_spread_merge(struct spread *into, const struct spread *from)
{
	size_t i;

	if (!from->bits)
		return;
	start(into, from->bits);
	narrow(&into->by_bucket, from->by_bucket.bottom, ~from->by_bucket.top);
	narrow(&into->by_sample, from->by_sample.bottom, ~from->by_sample.top);
	for (i = 0; i < ARRAY_SIZE(into->cells); i++) {
		into->distinct += __builtin_popcountll(from->cells[i] & ~into->cells[i]);
		into->cells[i] |= from->cells[i];
	}
}

static bool cannot_be_none(double expected, u32 k)
{
	return dtab_moment_bound(expected, expected, k) <= COINCIDENCE;
}

/*
 * The one rule: whether the share @gap of the range can be empty by chance, if @n
 * distinct @k-independent values lie within the share @within.
 */
static bool is_too_wide(double gap, u32 n, double within, u32 k)
{
	double density = n;

	/* This spares most calls the search for the least density that is likely. */
	if (!n || !cannot_be_none(gap * n / within, k))
		return false;
	if (n > DTAB_DISTINCT_MIN_SIZE)
		density = max(density, dtab_distinct_factors(n - 1, k, COINCIDENCE).a / within);
	return cannot_be_none(gap * density, k);
}

/* A warning stops nothing, so it need not be proved, and trusts the function as if ideal. */
static bool is_harmful(const struct spread *s, double gap, struct empty_ends ends)
{
	return gap >= HARMFUL_GAP && is_too_wide(gap, s->distinct, span(s, ends), DTAB_MAX_K);
}

static bool is_sample(const struct spread *s)
{
	return is_harmful(s, share(s->by_sample.top), s->by_sample);
}

static bool is_shard(const struct spread *s)
{
	return is_harmful(s, 1 - span(s, s->by_bucket), s->by_bucket);
}

/*
 * Sampling and sharding have half of a hash each. Half a hash can be too coarse
 * for a low @rate or for many @buckets; docs/proofs.md derives by how much.
 */
static bool halves_too_coarse(const struct spread *s, double rate, double buckets)
{
	return (1 / rate + buckets) / BIT_ULL(s->bits / 2) > TOLERATED_SKEW;
}

const char *dtab_picked_for_sample(const struct spread *s, u64 rate)
{
	if (!rate || rate == DTAB_RATE_ALL)
		return NULL;
	if (is_sample(s))
		return SEEM("a sample", "more of them are kept than the rate says");
	if (is_shard(s) && halves_too_coarse(s, share(rate), 1 / span(s, s->by_bucket)))
		return SEEM("a shard", "the share that is kept may be far from the rate");
	return NULL;
}

const char *dtab_picked_for_shards(const struct spread *s, u32 buckets)
{
	/* So many buckets each get the same number of high halves. */
	const bool aligned = buckets && !(BIT_ULL(s->bits / 2) % buckets);

	if (buckets < 2)
		return NULL;
	if (is_sample(s) && halves_too_coarse(s, share(~s->by_sample.top), aligned ? 0 : buckets))
		return SEEM("a sample", "the buckets may be uneven");
	return is_shard(s) ? SEEM("a shard", "the buckets are uneven") : NULL;
}

/* The command refuses such keys, so this goes by the k that the function really has. */
const char *dtab_picked_for_count(const struct spread *s, const struct dtab_distinct *sketch,
				  bool whole)
{
	const struct dtab_sketch_info *info = dtab_distinct_describe(sketch);
	const u32 n = whole ? info->held : s->distinct;
	struct empty_ends held = s->by_sample;

	/* A full sketch knows the exact number of values up to its largest. */
	if (whole && info->held == info->size)
		held.top = ~dtab_distinct_largest(sketch);
	if (is_too_wide(share(s->by_sample.top), n, span(s, held), info->k))
		return SEEM("a sample", "it would miscount them");
	if (is_too_wide(share(s->by_sample.bottom), n, span(s, held), info->k))
		return SEEM("what is left of a sample", "it would miscount them");
	return NULL;
}
