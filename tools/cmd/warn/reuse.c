// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Keys that a function has picked are not random to that function. The hashes
 * of one of its shards all lie in a short interval. Those of one of its samples
 * are all small once their halves are exchanged. Other keys soon cover the whole
 * range in both orders, so the extreme hashes are enough to tell.
 *
 * A weak function, as at k = 2, can also bunch regular keys by bad luck. So the
 * messages say what the keys seem to be. Another seed is the remedy either way.
 */
#include <math.h>
#include <dtab/range.h>

#include "core/function.h"
#include "warn.h"

/* Hashes that cover more of their range than this raise no suspicion. */
#define WIDE_SHARE	0.75
/* Nor do any that a truly random function would bunch as tightly with a chance above this. */
#define COINCIDENCE	ldexp(1, -64)
/* An odd number, whose product with a hash has top bits that depend on all of the hash. */
#define CELL_MIXER	0x9e3779b97f4a7c15ULL

/* The share of all hashes that lie between the least and the greatest. */
static double shard_share(const struct spread *s)
{
	return ldexp(s->most - s->least + 1.0, -(int)s->bits);
}

/* The least rate that would keep every key. */
static double sample_share(const struct spread *s)
{
	return ldexp(s->most_swapped + 1.0, -(int)s->bits);
}

void spread_add(struct spread *s, const void *hashes, u32 bits, size_t count)
{
	const u32 half = bits / 2;
	size_t i;

	if (!s->bits) {
		s->bits = bits;
		s->least = U64_MAX;
	}
	/* Ordinary keys clear themselves in the first batch, and cost nothing after it. */
	if (s->distinct && shard_share(s) > WIDE_SHARE && sample_share(s) > WIDE_SHARE)
		return;
	for (i = 0; i < count; i++) {
		const u64 hash = dtab_get(hashes, i, bits);
		const u64 swapped = (hash & DTAB_MASK(half)) << half | hash >> half;
		bool *cell = &s->cells[hash * CELL_MIXER >> (64 - SPREAD_CELL_BITS)];

		s->least = min(s->least, hash);
		s->most = max(s->most, hash);
		s->most_swapped = max(s->most_swapped, swapped);
		s->distinct += !*cell;
		*cell = true;
	}
}

/* n random values lie within a share p of their range with a chance of at most n p^(n - 1). */
static bool is_bunched(const struct spread *s, double share)
{
	return s->distinct && share <= WIDE_SHARE &&
	       s->distinct * pow(share, s->distinct - 1) < COINCIDENCE;
}

/*
 * Sampling and sharding have half of a hash each. Half a hash can be too coarse
 * for a low @rate or for many @buckets; docs/proofs.md derives by how much.
 */
static bool halves_too_coarse(const struct spread *s, double rate, double buckets)
{
	return ldexp(1 / rate + buckets, -(int)s->bits / 2) > TOLERATED_SKEW;
}

static void warn_of_reuse(const char *picked, const char *harm)
{
	cmd_warn("these keys seem to be a %s by this same function, so %s; use another seed%s",
		 picked, harm, remedy_place());
}

void warn_if_reused_to_sample(const struct spread *s, u64 rate)
{
	if (!rate || rate == DTAB_RATE_ALL)
		return;
	if (is_bunched(s, sample_share(s)))
		warn_of_reuse("sample", "more than --rate of them are kept");
	else if (is_bunched(s, shard_share(s)) &&
		 halves_too_coarse(s, ldexp(rate, -64), 1 / shard_share(s)))
		warn_of_reuse("shard", "the share that is kept may be far from --rate");
}

void warn_if_reused_to_shard(const struct spread *s, u32 buckets)
{
	/* So many buckets each get the same number of high halves. */
	const bool aligned = buckets && !((1ULL << s->bits / 2) % buckets);

	if (buckets < 2)
		return;
	if (is_bunched(s, sample_share(s)) &&
	    halves_too_coarse(s, sample_share(s), aligned ? 0 : buckets))
		warn_of_reuse("sample", "the buckets may be uneven");
	else if (is_bunched(s, shard_share(s)))
		warn_of_reuse("shard", "the buckets are uneven");
}
