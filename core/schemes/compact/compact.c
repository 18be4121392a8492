// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The family of compact32: its plan, its table of operations, and the life of its tables. */
#include "compact.h"

/* The numbers of the levels' streams; see docs/spec.md. */
enum { FIRST_LEVEL = 1, BOTTOM_LEVEL, DIRECT_LEVEL };

/* A simple tabulation of the key, whose rows have @words numbers of @bits bits. */
static struct dtab_layout of_the_key(u32 bits, u32 words, u32 level, u32 tag)
{
	return (struct dtab_layout){
		{ DTAB_COMPACT_CHARS, DTAB_COMPACT_IN_BITS, bits, words }, 32, level, tag,
	};
}

static struct dtab_layout direct_layout(const struct dtab_plan *plan)
{
	return of_the_key(plan->info.hash_bits, 1, DIRECT_LEVEL, plan->tag);
}

static int plan(const struct dtab_params *req, struct dtab_plan *plan, const char **why)
{
	static const u8 zero_key[DTAB_SEED_BYTES];
	struct dtab_info *info = &plan->info;
	struct dtab_layout direct;

	if (req->k > DTAB_COMPACT_K)
		return dtab_refuse(why, -ERANGE, DTAB_K_TOO_HIGH);
	plan->tag = dtab_own_tag(info, 0);
	plan->depth = 1;
	plan->level_key = info->flags & DTAB_SEEDED ? zero_key : NULL;
	plan->level[0] = of_the_key(64, DTAB_COMPACT_WORDS, FIRST_LEVEL, dtab_shared_tag(info, 0));
	/*
	 * A sum of three is mostly near the middle of its table. With a page for each
	 * table, those middles would all compete for the same sets of the L1 cache.
	 * Interleaving the tables in pairs spreads them out.
	 */
	plan->bottom = (struct dtab_layout){
		{ DTAB_COMPACT_DERIVED / 2, DTAB_LANE_BITS, info->hash_bits, 2 },
		DTAB_COMPACT_DERIVED / 2 * DTAB_LANE_BITS, BOTTOM_LEVEL, plan->tag,
	};
	direct = direct_layout(plan);
	plan->time = info->hash_bits == 32 ? 300 : 400;

	info->k = DTAB_COMPACT_K;
	info->failure_bits = DTAB_COMPACT_FAILURE_BITS;
	info->shape = (struct dtab_shape){
		DTAB_COMPACT_CHARS, DTAB_COMPACT_IN_BITS, DTAB_LANE_BITS, DTAB_COMPACT_DERIVED,
	};
	info->lookups = 2 * DTAB_COMPACT_CHARS + DTAB_COMPACT_DERIVED;
	info->shared_bytes = dtab_layout_bytes(&plan->level[0]);
	info->table_bytes = info->shared_bytes + dtab_layout_bytes(&plan->bottom) +
			    dtab_layout_bytes(&direct);
	return 0;
}

static int begin(struct dtab *fn, const struct dtab_plan *plan, gfp_t gfp, struct dtab_need *need)
{
	struct dtab_levels *l = &fn->levels;

	l->depth = 1;
	l->bottom.layout = plan->bottom;
	l->direct.layout = direct_layout(plan);
	l->shared[0] = dtab_level_get(&plan->level[0], plan->level_key, gfp, need);
	return l->shared[0] ? 0 : -ENOMEM;
}

/* A step draws one table, as its rows depend on each other. */
static int first_level_step(struct dtab_tables *t, const u8 *key, struct dtab_budget *budget)
{
	struct dtab_compact_rule rule = {
		0, DTAB_COMPACT_DERIVED, DTAB_COMPACT_VALUES, DTAB_COMPACT_AGREE,
	};
	int err;

	if (t->full == DTAB_COMPACT_CHARS)
		return 0;
	rule.rows = BIT(min(32U - t->full * DTAB_COMPACT_IN_BITS, (u32)DTAB_COMPACT_IN_BITS));
	err = dtab_tables_reserve(t, budget) ?:
	      dtab_compact_draw(t, t->full, &rule, key, dtab_gfp(budget));
	if (err)
		return err;
	t->full++;
	return DTAB_MORE;
}

static int build(struct dtab *fn, const u8 *seed, struct dtab_budget *budget)
{
	struct dtab_levels *l = &fn->levels;
	int ret = l->bottom.table ? 0 : dtab_level_step(l->shared[0], first_level_step, budget);

	ret = ret ?: dtab_tables_step(&l->bottom, seed, budget) ?:
	      dtab_tables_step(&l->direct, seed, budget);
	if (!ret)
		dtab_compact_tune(fn);
	return ret;
}

static u64 reference(const struct dtab *fn, u64 key)
{
	return dtab_core_compact(&fn->levels, key);
}

static void destroy(struct dtab *fn)
{
	dtab_tables_destroy(&fn->levels.direct);
	dtab_tables_destroy(&fn->levels.bottom);
	dtab_level_put(fn->levels.shared[0]);
}

const struct dtab_family dtab_compact_family = {
	.plan = plan,
	.begin = begin,
	.build = build,
	.reference = reference,
	.many = dtab_compact_many,
	.destroy = destroy,
};
