// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The tabulation family: its table of operations, and the life of its levels. */
#include "tabulation.h"

static int begin(struct dtab *fn, const struct dtab_plan *plan, gfp_t gfp, struct dtab_need *need)
{
	u32 l;

	fn->levels.depth = plan->depth;
	fn->levels.bottom.layout = plan->bottom;
	for (l = 0; l < plan->depth; l++) {
		fn->levels.shared[l] = dtab_level_get(&plan->level[l], plan->level_key, gfp, need);
		if (!fn->levels.shared[l])
			return -ENOMEM;
	}
	return 0;
}

static int build(struct dtab *fn, const u8 *seed, struct dtab_budget *budget)
{
	int ret = 0;
	u32 l;

	/* The bottom is begun only once the levels are full. */
	for (l = 0; l < fn->levels.depth && !fn->levels.bottom.table && !ret; l++)
		ret = dtab_level_step(fn->levels.shared[l], dtab_tables_step, budget);
	ret = ret ?: dtab_tables_step(&fn->levels.bottom, seed, budget);
	if (!ret)
		dtab_tabulation_tune(fn);
	return ret;
}

static u64 reference(const struct dtab *fn, u64 key)
{
	return dtab_core_tabulate(&fn->levels, key);
}

static void destroy(struct dtab *fn)
{
	u32 l;

	dtab_tables_destroy(&fn->levels.bottom);
	for (l = 0; l < fn->levels.depth; l++)
		dtab_level_put(fn->levels.shared[l]);
}

const struct dtab_family dtab_tabulation_family = {
	.plan = dtab_tabulation_plan,
	.begin = begin,
	.build = build,
	.reference = reference,
	.many = dtab_tabulation_many,
	.destroy = destroy,
};
