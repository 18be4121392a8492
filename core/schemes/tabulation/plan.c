// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The shapes of tabulation: those of the paper, and the search for others. */
#include <linux/math64.h>

#include "../../bound.h"
#include "tabulation.h"

#define SIMPLE_CHAR_BITS	8

/* Without a cap a plan stays within this if it can, rather than spend gigabytes unasked. */
#define MODEST_BYTES		(192 * SZ_1M)

/* The schemes whose levels are given. A k of 0 is as much as the bound proves. */
static const struct fixed_scheme {
	u32 scheme, key_bits, k, depth;
	struct dtab_shape shape[DTAB_MAX_DEPTH];
} fixed_schemes[] = {
	{ DTAB_SIMPLE, 32, 3 },
	{ DTAB_SIMPLE, 64, 3 },
	/* Theorem 4. */
	{ DTAB_DOUBLE32, 32, 100, 1, { { 2, 16, 16, 20 } } },
	{ DTAB_DOUBLE64, 64, 100, 1, { { 3, 22, 22, 24 } } },
	{ DTAB_TRIPLE64, 64, 100, 2, { { 4, 16, 32, 14 }, { 2, 16, 16, 20 } } },
	/* Theorem 3 at c = 2. With 8-bit characters d = 24 is unproven; 30 is the least. */
	{ DTAB_RECURSIVE, 32, 0, 2, { { 4, 8, 16, 48 }, { 2, 8, 8, 30 } } },
	{ DTAB_RECURSIVE, 64, 0, 2, { { 4, 16, 32, 48 }, { 2, 16, 16, 24 } } },
};

static u32 tag_detail(const struct dtab_info *info)
{
	const struct dtab_shape *s = &info->shape;

	if (info->scheme != DTAB_DOUBLE)
		return 0;
	return (s->chars - 1) | s->in_bits << 3 | s->out_bits << 8 | (s->derived - 1) << 13;
}

/* A lookup costs more as the caches hold less, and waiting for a first level as much as twelve. */
static u32 cost(const struct dtab_plan *plan)
{
	u32 kib = plan->info.table_bytes >> 10, lookups = plan->info.lookups + 12 * plan->depth;

	return lookups * (20 + (u32)div_s64(150LL * kib, kib + 24576) + kib / 8192);
}

void dtab_plan_levels(struct dtab_plan *plan)
{
	static const u8 zero_key[DTAB_SEED_BYTES];
	struct dtab_info *info = &plan->info;
	u32 bits = info->key_bits, chars = 1, tag, i;

	plan->level_key = info->flags & DTAB_SEEDED ? zero_key : NULL;
	info->shape = plan->level[0].shape;
	info->lookups = 0;
	info->shared_bytes = 0;
	tag = dtab_shared_tag(info, tag_detail(info));

	for (i = 0; i < plan->depth; i++) {
		struct dtab_layout *level = &plan->level[i];

		level->key_bits = bits;
		level->level = i + 1;
		level->tag = tag;
		info->lookups += chars * level->shape.chars;
		info->shared_bytes += dtab_layout_bytes(level);
		bits = level->shape.out_bits;
		chars *= level->shape.derived;
	}
	/* Theorem 4.3 puts each derived character through Theorem 4.1's very table. */
	if (info->scheme == DTAB_TRIPLE64) {
		plan->level[1].level = 1;
		plan->level[1].tag = DTAB_DOUBLE32;
	}

	plan->bottom.level = plan->depth + 1;
	plan->tag = dtab_own_tag(info, tag_detail(info));
	plan->bottom.tag = plan->tag;
	if (!plan->depth) {
		bits = SIMPLE_CHAR_BITS;
		chars = info->key_bits / bits;
	}
	plan->bottom.shape = (struct dtab_shape){ chars, bits, info->hash_bits, 1 };
	plan->bottom.key_bits = chars * bits;
	info->lookups += chars;
	info->table_bytes = info->shared_bytes + dtab_layout_bytes(&plan->bottom);
	plan->cost = cost(plan);
	plan->time = plan->depth ? plan->cost : 25 + info->lookups;
}

static bool proven(const struct dtab_shape *shapes, u32 depth, u32 k)
{
	return dtab_failure_bits(shapes, depth, k) >= DTAB_MIN_FAILURE_BITS;
}

/* The last k before the first that is not proven. */
static u32 reach(const struct fixed_scheme *f)
{
	u32 holds = 2, fails = 4;

	for (; proven(f->shape, f->depth, fails); fails *= 2)
		holds = fails;
	while (fails - holds > 1) {
		u32 k = (holds + fails) / 2;

		if (proven(f->shape, f->depth, k))
			holds = k;
		else
			fails = k;
	}
	return holds;
}

static int plan_fixed(const struct dtab_params *req, struct dtab_plan *plan, const char **why)
{
	const struct fixed_scheme *f = fixed_schemes;
	u32 i;

	while (f->scheme != req->scheme || f->key_bits != req->key_bits)
		f++;
	plan->info.k = f->k ?: reach(f);
	if (req->k > plan->info.k)
		return dtab_refuse(why, -ERANGE, DTAB_K_TOO_HIGH);
	plan->depth = f->depth;
	for (i = 0; i < f->depth; i++)
		plan->level[i].shape = f->shape[i];
	dtab_plan_levels(plan);
	return 0;
}

static void plan_shape(const struct dtab_params *req, const struct dtab_shape *shape,
		       struct dtab_plan *plan)
{
	dtab_plan_start(req, plan);
	/* The bound needs a pair of keys to speak of. */
	plan->info.k = max(plan->info.k, 2U);
	plan->depth = 1;
	plan->level[0].shape = *shape;
	dtab_plan_levels(plan);
}

/* Replaces @best by the least proven d of @shape if that fits and costs less. */
static void try_shape(const struct dtab_params *req, struct dtab_shape shape,
		      struct dtab_plan *best)
{
	u32 least = 0, most = DTAB_MAX_DERIVED;
	struct dtab_plan plan;

	/* Cost and size grow with d. Bounds are dear, so first find how high d may go. */
	while (least < most) {
		shape.derived = (least + most + 1) / 2;
		plan_shape(req, &shape, &plan);
		if (dtab_plan_fits(req, &plan) && plan.cost < best->cost)
			least = shape.derived;
		else
			most = shape.derived - 1;
	}
	shape.derived = most;
	if (most)
		shape.derived = dtab_least_derived(&shape, plan.info.k);
	if (shape.derived)
		plan_shape(req, &shape, best);
}

static void try_shapes(const struct dtab_params *req, struct dtab_plan *best)
{
	struct dtab_shape s = {};

	for (s.chars = DTAB_MIN_CHARS; s.chars <= DTAB_MAX_CHARS; s.chars++) {
		s.in_bits = DIV_ROUND_UP(req->key_bits, s.chars);
		if (s.in_bits > DTAB_MAX_IN_BITS)
			continue;
		for (s.out_bits = DTAB_MIN_OUT_BITS; s.out_bits <= DTAB_MAX_OUT_BITS; s.out_bits++)
			try_shape(req, s, best);
	}
}

void dtab_cheaper_double(struct dtab_params req, struct dtab_plan *best)
{
	bool capped = req.max_bytes;

	req.scheme = DTAB_DOUBLE;
	req.max_bytes = req.max_bytes ?: MODEST_BYTES;
	try_shapes(&req, best);
	req.max_bytes = 0;
	if (best->cost == U32_MAX && !capped)
		try_shapes(&req, best);
}

static int plan_double(const struct dtab_params *req, struct dtab_plan *plan, const char **why)
{
	if (req->shape.chars) {
		plan_shape(req, &req->shape, plan);
		return 0;
	}
	plan->cost = U32_MAX;
	dtab_cheaper_double(*req, plan);
	if (plan->cost != U32_MAX)
		return 0;
	if (req->max_bytes)
		return dtab_refuse(why, -E2BIG,
				   "no shape within the memory cap is proven for that k; try poly");
	return dtab_refuse(why, -ERANGE, "no shape is proven for that k; poly reaches it");
}

/* Whatever chose the levels, nothing is made without passing here. */
int dtab_prove_levels(struct dtab_plan *plan, const char **why)
{
	struct dtab_shape shapes[DTAB_MAX_DEPTH];
	u32 i;

	if (!plan->depth)
		return 0;
	for (i = 0; i < plan->depth; i++)
		shapes[i] = plan->level[i].shape;
	plan->info.failure_bits = dtab_failure_bits(shapes, plan->depth, plan->info.k);
	if (plan->info.failure_bits < DTAB_MIN_FAILURE_BITS)
		return dtab_refuse(why, -ERANGE,
				   "the failure bound is above 2^-64; derive more or wider characters");
	return 0;
}

int dtab_tabulation_plan(const struct dtab_params *req, struct dtab_plan *plan, const char **why)
{
	int err = req->scheme == DTAB_DOUBLE ? plan_double(req, plan, why) :
					       plan_fixed(req, plan, why);

	return err ?: dtab_prove_levels(plan, why);
}
