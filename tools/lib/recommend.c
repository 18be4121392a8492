// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * "dtab new --seed" and Python's Function(seed=) choose their scheme here, so this
 * rule decides what those seeds mean. No candidate or score may ever change, and
 * none may depend on the machine. The tunable times of fastest play no part.
 */
#include "recommend.h"

static const u32 candidates[] = { DTAB_SIMPLE, DTAB_POLY, DTAB_GRID, DTAB_WORD, DTAB_COMPACT32 };

static u32 score(const struct dtab_info *info)
{
	const bool wide = info->hash_bits == 64;

	switch (info->scheme) {
	case DTAB_SIMPLE:
		return 25 + info->key_bits / 8;
	case DTAB_POLY:
		return wide || info->key_bits == 64 ? 10 + 18 * info->k : 5 + 7 * info->k;
	case DTAB_GRID:
		return wide ? 85 + 6 * info->shape.chars * info->shape.derived :
			      25 + 3 * info->shape.chars * info->shape.derived;
	case DTAB_WORD:
		return 30 + 7 * info->k;
	default:
		return wide ? 400 : 300;
	}
}

int dtab_plan_recommended(const struct dtab_params *params, struct dtab_plan *plan,
			  const char **why)
{
	struct dtab_params request = *params;
	struct dtab_plan candidate;
	u32 least = U32_MAX;
	size_t i;
	/* This refuses a malformed request, and settles the widths. */
	int err = dtab_plan(params, plan, why);

	if (err)
		return err;
	request.key_bits = plan->info.key_bits;
	request.k = request.k ?: DTAB_DEFAULT_K;
	for (i = 0; i < ARRAY_SIZE(candidates); i++) {
		request.scheme = candidates[i];
		if (!dtab_plan(&request, &candidate, why) && score(&candidate.info) < least) {
			least = score(&candidate.info);
			*plan = candidate;
		}
	}
	if (least == U32_MAX)
		return dtab_refuse(why, -E2BIG, "no scheme reaches that k within the memory cap");
	return 0;
}
