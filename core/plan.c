// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * From a request to a plan. The outcome decides what a seed means, so it depends
 * on the request alone, and docs/spec.md fixes it. Only fastest, which takes no
 * seed, looks at the processor.
 */
#include <linux/export.h>

#include "plan.h"
#include "registry.h"
#include "schemes/tabulation/tabulation.h"

#define LEFT_OUT(what)	(what ", and dtab was built without CONFIG_DTAB_ALL_SCHEMES")

static int plan_as(struct dtab_params req, u32 scheme, struct dtab_plan *plan, const char **why)
{
	const struct dtab_row *row = dtab_row(scheme);

	if (row->key_bits && row->key_bits != req.key_bits)
		return dtab_refuse(why, -EINVAL, req.key_bits == 32 ?
				   "the scheme is not for keys of that width; grid takes 32 bits" :
				   "the scheme is not for keys of that width; word takes 64 bits");
	if (row->left_out)
		return dtab_refuse(why, -EOPNOTSUPP, LEFT_OUT("that is not compact32 or word"));
	req.scheme = scheme;
	dtab_plan_start(&req, plan);
	return row->family->plan(&req, plan, why);
}

/* The rule is frozen, so no scheme is ever added here. */
static noinline int plan_auto(struct dtab_params req, struct dtab_plan *best, const char **why)
{
	static const u32 named[] = { DTAB_SIMPLE, DTAB_POLY };
	struct dtab_plan plan;
	size_t i;

	req.k = req.k ?: DTAB_DEFAULT_K;
	best->cost = U32_MAX;
	for (i = 0; i < ARRAY_SIZE(named); i++) {
		if (!plan_as(req, named[i], &plan, why) && dtab_plan_fits(&req, &plan) &&
		    plan.cost < best->cost)
			*best = plan;
	}
	dtab_cheaper_double(req, best);
	if (best->cost == U32_MAX)
		return dtab_refuse(why, -E2BIG, "no scheme reaches that k within the memory cap");
	return dtab_prove_levels(best, why);
}

static noinline int plan_fastest(struct dtab_params req, struct dtab_plan *best, const char **why)
{
	struct dtab_plan plan;
	u32 scheme;

	req.k = req.k ?: DTAB_DEFAULT_K;
	best->time = U32_MAX;
	dtab_for_each_scheme(scheme) {
		if (dtab_row(scheme)->ask_instead && !plan_as(req, scheme, &plan, why) &&
		    dtab_plan_fits(&req, &plan) && plan.time < best->time)
			*best = plan;
	}
	if (best->time == U32_MAX && !DTAB_HAVE_ALL_SCHEMES)
		return dtab_refuse(why, -EOPNOTSUPP, LEFT_OUT("neither compact32 nor word fits"));
	if (best->time == U32_MAX)
		return dtab_refuse(why, -E2BIG, "no scheme reaches that k within the memory cap");
	if (req.flags & DTAB_SEEDED)
		return dtab_refuse(why, -EINVAL, dtab_row(best->info.scheme)->ask_instead);
	return 0;
}

/* The polynomials are the smallest at every k. */
static noinline const char *over_the_cap(struct dtab_params req)
{
	struct dtab_plan plan;
	const char *why;

	if (!plan_as(req, DTAB_WORD, &plan, &why) && dtab_plan_fits(&req, &plan))
		return "the tables are larger than the memory cap; those of word fit";
	if (!plan_as(req, DTAB_POLY, &plan, &why) && dtab_plan_fits(&req, &plan))
		return "the tables are larger than the memory cap; those of poly fit";
	if (!plan_as(req, DTAB_CLMUL, &plan, &why) && dtab_plan_fits(&req, &plan))
		return "the tables are larger than the memory cap; those of clmul fit";
	if (!DTAB_HAVE_ALL_SCHEMES)
		return "the tables are larger than the memory cap";
	return "the tables are larger than the memory cap, as are the smallest at that k";
}

static const char *bad_shape(const struct dtab_params *req)
{
	const struct dtab_shape *s = &req->shape;

	if (!memchr_inv(s, 0, sizeof(*s)))
		return NULL;
	if (req->scheme != DTAB_DOUBLE)
		return "only the scheme double takes a shape";
	if (s->chars < DTAB_MIN_CHARS || s->chars > DTAB_MAX_CHARS)
		return "a shape has 2 to 8 input characters";
	if (s->in_bits > DTAB_MAX_IN_BITS)
		return "an input character has at most 22 bits";
	if (s->chars * s->in_bits < req->key_bits || (s->chars - 1) * s->in_bits >= req->key_bits)
		return "the input characters must cover the key, with none to spare";
	if (s->out_bits < DTAB_MIN_OUT_BITS || s->out_bits > DTAB_MAX_OUT_BITS)
		return "a derived character has 8 to 24 bits";
	if (!s->derived || s->derived > DTAB_MAX_DERIVED)
		return "a shape has 1 to 256 derived characters";
	return NULL;
}

static const char *bad_request(const struct dtab_params *req)
{
	if (!dtab_row(req->scheme))
		return "there is no such scheme";
	if (req->flags & ~DTAB_SEEDED)
		return "there is no such flag";
	if (req->pad || memchr_inv(req->reserved, 0, sizeof(req->reserved)))
		return "a reserved field is not zero";
	if (req->key_bits != 32 && req->key_bits != 64)
		return "keys have 32 or 64 bits";
	if (req->hash_bits != 32 && req->hash_bits != 64)
		return "hashes have 32 or 64 bits";
	if (req->k > DTAB_MAX_K)
		return "k is at most 65536";
	return bad_shape(req);
}

int dtab_plan(const struct dtab_params *params, struct dtab_plan *plan, const char **why)
{
	const struct dtab_row *row = dtab_row(params->scheme);
	/* The seed stays out of this copy, so there is nothing to wipe. */
	struct dtab_params req = {};
	bool keys64;
	int err;

	memcpy(&req, params, offsetof(struct dtab_params, seed));
	memcpy(req.reserved, params->reserved, sizeof(req.reserved));
	keys64 = (row && row->key_bits == 64) || (u64)req.shape.chars * req.shape.in_bits >= 64;
	req.key_bits = req.key_bits ?: keys64 ? 64 : 32;
	req.hash_bits = req.hash_bits ?: req.key_bits;

	*why = bad_request(&req);
	if (*why)
		return -EINVAL;
	if (!(req.flags & DTAB_SEEDED) && memchr_inv(params->seed, 0, sizeof(params->seed)))
		return dtab_refuse(why, -EINVAL, "a seed is given without DTAB_SEEDED");

	/* Where its schemes are left out, auto may take another, but only if there is no seed. */
	if (req.scheme == DTAB_AUTO && DTAB_HAVE_ALL_SCHEMES)
		err = plan_auto(req, plan, why);
	else if (req.scheme == DTAB_AUTO && req.flags & DTAB_SEEDED)
		err = dtab_refuse(why, -EOPNOTSUPP, LEFT_OUT("auto never takes compact32 or word"));
	else if (req.scheme == DTAB_AUTO || req.scheme == DTAB_FASTEST)
		err = plan_fastest(req, plan, why);
	else
		err = plan_as(req, req.scheme, plan, why);
	/* A kill cuts the bounds short, and then the outcome is not the request's. */
	if (dtab_yield())
		return dtab_refuse(why, -EINTR, "the task was killed");
	if (!err && !dtab_plan_fits(&req, plan)) {
		req.k = req.k ?: min_t(u32, plan->info.k, DTAB_DEFAULT_K);
		return dtab_refuse(why, -E2BIG, over_the_cap(req));
	}
	return err;
}
EXPORT_SYMBOL_IF_KUNIT(dtab_plan);
