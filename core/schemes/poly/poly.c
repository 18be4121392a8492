// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The polynomial scheme: k random coefficients give k-independence. */
#include "poly.h"

static u32 blocks_for(u32 k)
{
	return DIV_ROUND_UP(k - 1, DTAB_POLY_BLOCK);
}

/* The same with or without vectors, since a memory cap must mean the same everywhere. */
static size_t bytes_for(u32 k)
{
	return (blocks_for(k) * (DTAB_POLY_BLOCK + 1) + 2) * sizeof(struct dtab_fe) +
	       DIV_ROUND_UP(k, DTAB_POLY_TERM_STEP) * DTAB_POLY_TERM_STEP *
	       sizeof(union dtab_poly_term);
}

/* The field must hold every key, and have more bits than the hash. */
static enum dtab_field field_for(const struct dtab_info *info)
{
	return info->key_bits == 32 && info->hash_bits == 32 ? DTAB_P61 : DTAB_P89;
}

static int plan(const struct dtab_params *req, struct dtab_plan *plan, const char **why)
{
	struct dtab_info *info = &plan->info;

	info->table_bytes = bytes_for(info->k);
	plan->tag = dtab_own_tag(info, info->k);
	plan->cost = field_for(info) == DTAB_P61 ? 200 + 6 * info->k : 400 + 15 * info->k;
	plan->time = field_for(info) == DTAB_P61 ? 5 + 7 * info->k : 10 + 18 * info->k;
	return 0;
}

/* Derives all that the tuned paths need from @p->coef. */
void dtab_poly_prepare(struct dtab_poly *p)
{
	dtab_poly_long_prepare(p);
	dtab_poly_avx2_prepare(p);
	if (p->field == DTAB_P89 && dtab_poly_is_short(p))
		dtab_poly_short_prepare(p);
}

static int build(struct dtab *fn, const u8 *seed, struct dtab_budget *budget)
{
	int err = dtab_memory_alloc(&fn->memory, fn->info.table_bytes, budget);
	struct dtab_poly *p = dtab_poly_of(fn);
	u32 i;

	if (err)
		return err;
	p->coef = memset(fn->memory.start, 0, fn->memory.bytes);
	p->field = field_for(&fn->info);
	p->k = fn->info.k;
	p->blocks = blocks_for(p->k);
	p->constant = p->coef + p->blocks * DTAB_POLY_BLOCK + 1;
	p->term = (union dtab_poly_term *)(p->constant + p->blocks + 1);

	err = dtab_fill(p->coef, p->k * sizeof(*p->coef), seed, 1, 0, fn->tag);
	if (err)
		return err;
	for (i = 0; i < p->k; i++)
		p->coef[i] = dtab_fe_load(&p->coef[i], p->field);
	dtab_poly_prepare(p);
	return 0;
}

static __always_inline u64 horner(const struct dtab_poly *p, u64 key, enum dtab_field f)
{
	struct dtab_fe x = dtab_fe_from(key, f), value = dtab_poly_coef(p, p->k - 1);
	u32 i;

	for (i = p->k - 1; i--;)
		value = dtab_fe_mul_add(value, x, dtab_poly_coef(p, i), f);
	return dtab_fe_low64(value, f);
}

static u64 reference(const struct dtab *fn, u64 key)
{
	const struct dtab_poly *p = dtab_poly_of(fn);

	return dtab_cut(fn, p->field == DTAB_P61 ? horner(p, key, DTAB_P61) :
						   horner(p, key, DTAB_P89));
}

static size_t many(const struct dtab *fn, const void *keys, void *hashes, size_t n, bool may_sleep)
{
	size_t done = dtab_poly_avx2_batch(fn, keys, hashes, n, may_sleep);

	if (done || !dtab_poly_is_short(dtab_poly_of(fn)))
		return done;
	return dtab_poly_short_many(fn, keys, hashes, n);
}

const struct dtab_family dtab_poly_family = {
	.plan = plan,
	.build = build,
	.reference = reference,
	.many = many,
};
