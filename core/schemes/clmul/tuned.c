// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The choice among the paths of clmul, and batches of any length for them. */
#include "clmul.h"

/* Keys that go through the stack at a time. */
#define BUFFERED	(4 * DTAB_CLMUL_MAX_STEP)
/* What a key costs besides its terms, counted in terms. */
#define KEY_WORK	8
/* A higher degree is taken in parts, so that the kernel can pause between them. */
#define PART_TERMS	(DTAB_STRETCH_WORK / DTAB_CLMUL_MAX_STEP - DTAB_CLMUL_PIECE)
/* For fewer terms than this in all, saving the registers costs more than vectors gain. */
#define MIN_WORK	32

static const struct dtab_clmul_path *const paths[] = {
#if DTAB_HAVE_AVX512
	&dtab_clmul_avx512,
#endif
#if DTAB_HAVE_AVX2
	&dtab_clmul_avx2, &dtab_clmul_sse,
#endif
#if DTAB_HAVE_NEON
	&dtab_clmul_neon,
#endif
	NULL
};

const struct dtab_clmul_path *dtab_clmul_path_of(u32 lanes)
{
	const struct dtab_clmul_path *const *path = paths;

	while (*path && ((*path)->lanes != lanes || !dtab_cpu_has((*path)->needs)))
		path++;
	return *path;
}
EXPORT_SYMBOL_IF_KUNIT(dtab_clmul_path_of);

const struct dtab_clmul_path *dtab_clmul_best_path(void)
{
	return dtab_clmul_path_of(4) ?: dtab_clmul_path_of(2) ?: dtab_clmul_path_of(1);
}

int dtab_clmul_tune(struct dtab *fn, const struct dtab_clmul_path *path)
{
	const struct dtab_clmul_call *call = path ? path->calls : NULL;
	int err = dtab_clmul_arrange(fn);

	dtab_clmul_of(fn)->path = path;
	fn->one = dtab_clmul_one;
	if (err || !call)
		return err;
	while (call->most < fn->info.k)
		call++;
	fn->one = call->one;
	if (call->form != SINGLE)
		dtab_clmul_arrange_blocks(fn, call);
	return 0;
}
EXPORT_SYMBOL_IF_KUNIT(dtab_clmul_tune);

/* @n is a multiple of the path's step. The arrays may be equal only if there is one part. */
static void evaluate(const struct dtab *fn, const u64 *keys, u64 *values, size_t n,
		     struct dtab_stretch *stretch)
{
	const struct dtab_clmul *c = dtab_clmul_of(fn);
	u32 below = (fn->info.k - 1) / PART_TERMS * PART_TERMS;
	struct dtab_clmul_part part = { c->constants + below, fn->info.k - below };

	for (;;) {
		dtab_stretch_add(stretch, n * (part.terms + KEY_WORK));
		c->path->many(&part, keys, values, n);
		if (!below)
			return;
		below -= PART_TERMS;
		part = (struct dtab_clmul_part){ c->constants + below, PART_TERMS, true };
	}
}

/* For up to BUFFERED keys, where the caller's array cannot take the values as they come. */
static noinline void buffered(const struct dtab *fn, const u64 *keys, void *hashes, size_t n,
			      struct dtab_stretch *stretch)
{
	const u32 step = 4 * dtab_clmul_of(fn)->path->lanes;
	u64 values[BUFFERED] DTAB_UNINITIALIZED, last[DTAB_CLMUL_MAX_STEP] DTAB_UNINITIALIZED;
	size_t i;

	/* The last few keys of a batch are filled up with copies of one. */
	for (i = 0; n < step && i < step; i++)
		last[i] = keys[min(i, n - 1)];
	evaluate(fn, n < step ? last : keys, values, max_t(size_t, n, step), stretch);
	/* They may be the keys of strings, which tell of the reduction's secret. */
	if (n < step)
		memzero_explicit(last, sizeof(last));
	if (fn->info.hash_bits == 64)
		memcpy(hashes, values, n * sizeof(u64));
	for (i = 0; fn->info.hash_bits == 32 && i < n; i++)
		((u32 *)hashes)[i] = values[i];
}

size_t dtab_clmul_many(const struct dtab *fn, const void *keys, void *hashes, size_t n,
		       bool may_sleep)
{
	const struct dtab_clmul_path *path = dtab_clmul_of(fn)->path;
	const u32 k = fn->info.k, hash_bytes = fn->info.hash_bits / 8;
	const bool direct = hash_bytes == sizeof(u64) && k <= PART_TERMS;
	struct dtab_stretch stretch = { .may_sleep = may_sleep };
	size_t done, count, step, most;

	if (!path || (u64)n * k < MIN_WORK || !dtab_vector_begin(&stretch))
		return 0;
	step = 4 * path->lanes;
	most = DTAB_STRETCH_WORK / (min(k, PART_TERMS) + KEY_WORK);
	most = direct ? most : min_t(size_t, most, BUFFERED);
	for (done = 0; done < n; done += count) {
		count = min(n - done, most) & -step;
		if (count && direct) {
			evaluate(fn, keys + done * sizeof(u64), hashes + done * sizeof(u64), count,
				 &stretch);
			continue;
		}
		/* A few keys are quicker one by one, where that can use vectors too. */
		if (!count && DTAB_FREE_VECTORS && n - done <= step / 2)
			break;
		count = count ?: n - done;
		buffered(fn, keys + done * sizeof(u64), hashes + done * hash_bytes, count,
			 &stretch);
	}
	dtab_vector_end(&stretch);
	return done;
}
