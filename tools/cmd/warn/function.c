// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Warnings that follow from the options alone: the function does not suit the job. */
#include <string.h>

#include "core/plan.h"
#include "warn.h"

/* With fewer hashes than this in a sample or a bucket, one more or less is over 0.1%. */
#define FEWEST_HASHES	1000

static bool from_file;

void warn_about_function_file(void)
{
	from_file = true;
}

const char *remedy_place(void)
{
	return from_file ? ", in a new file from 'dtab new'" : "";
}

/* At k = 1 a polynomial has only one random term. The schemes with tables do better. */
void warn_if_constant(const struct dtab_info *info)
{
	if (info->k != 1 || info->lookups)
		return;
	cmd_warn("at k = 1, %s %s; use -k 2 or more%s", dtab_scheme_name(info->scheme),
		 info->scheme == DTAB_CLMUL ? "only XORs a constant into the key" :
					      "is a constant polynomial, so keys collide",
		 remedy_place());
}

void warn_if_slow_in_bpf(const struct dtab_params *params)
{
	struct dtab_plan plan;
	const char *why;

	if (!dtab_plan(params, &plan, &why) && plan.needs)
		cmd_warn("%s is slow in BPF, which cannot use the processor's %s; %s%s",
			 dtab_scheme_name(plan.info.scheme), plan.needs,
			 "unless you need its values, take --scheme word", remedy_place());
}

/*
 * The high half of a hash picks the shard. Each high half is sampled with @whole
 * of the low halves, and the first @extra high halves with one more. So the first
 * shards can get 1 / @whole more keys than the last.
 */
void warn_if_rate_too_fine(const struct dtab_info *info, u64 rate)
{
	const u32 kept = rate >> 32, whole = kept >> 16, extra = kept & 0xffff;

	if (info->hash_bits != 32)
		return;
	if (kept < FEWEST_HASHES)
		cmd_warn("32-bit hashes round this --rate down to %u in 2^32; %s%s",
			 kept, "add --hash-bits 64", remedy_place());
	else if (extra && whole * TOLERATED_SKEW < 1)
		cmd_warn("with 32-bit hashes, a sample at this --rate %s; %s%s",
			 "would fill the shards of the same seed unevenly",
			 "add --hash-bits 64, or shard it with another seed", remedy_place());
}

void warn_if_weights_too_fine(const struct dtab_info *info, u32 least, u32 sum)
{
	const u64 hashes = 1ULL << 32, fewest = hashes * least / sum;

	if (info->hash_bits == 32 && fewest < FEWEST_HASHES && hashes % sum)
		cmd_warn("the least of these --weights gets about %u of the 32-bit hashes; %s%s",
			 (u32)fewest, "add --hash-bits 64", remedy_place());
}

void warn_if_buckets_too_fine(const struct dtab_info *info, u32 buckets)
{
	const u64 hashes = 1ULL << 32, each = hashes / buckets;

	if (info->hash_bits == 32 && each < FEWEST_HASHES && hashes % buckets)
		cmd_warn("some of these --buckets get %u of the 32-bit hashes and others %u; %s%s",
			 (u32)each, (u32)each + 1, "add --hash-bits 64", remedy_place());
}

/* Wider hashes take larger tables, so planning may settle on another scheme or shape. */
void warn_if_width_matters(const struct dtab_params *request, const struct dtab_info *info)
{
	struct dtab_params params = *request;
	struct dtab_info other;

	/* Whoever names a width does not expect a verdict on the other. */
	if (request->hash_bits)
		return;
	params.hash_bits = info->hash_bits == 32 ? 64 : 32;
	if (dtab_check(&params, &other, NULL))
		return;
	if (other.scheme != info->scheme || memcmp(&other.shape, &info->shape, sizeof(other.shape)))
		cmd_warn("this verdict is for %u-bit hashes only, as %u-bit ones get %s; %s",
			 info->hash_bits, other.hash_bits, "tables of another shape",
			 "give the --hash-bits that you will use");
}

void warn_if_picked(const char *suspicion)
{
	if (suspicion)
		cmd_warn("%s; use another seed%s", suspicion, remedy_place());
}
