// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Building and evaluating a function of any family. */
#include "function.h"

/* Above this k, one key may take microseconds. */
#define SLOW_K		1024

/* So many keys of strings are hashed at a time: on the stack, or while they are in L1. */
#define STACK_KEYS	64
#define CACHED_KEYS	1024

/* How many functions are built and not yet destroyed, and the sum of their &dtab.overhead. */
static atomic_long_t live_functions, live_overhead;

void dtab_core_many(const struct dtab *fn, const void *keys, void *hashes, size_t n,
		    bool may_sleep)
{
	size_t i = n > 1 ? fn->family->many(fn, keys, hashes, n, may_sleep) : 0;

	for (; i < n; i++) {
		if (may_sleep && fn->info.k > SLOW_K)
			dtab_yield();
		dtab_put(hashes, i, fn->info.hash_bits,
			 dtab_core_one(fn, dtab_get(keys, i, fn->info.key_bits)));
	}
}

/* The keys tell of the reduction's secret, so they are wiped from the stack. */
static noinline void narrow_bytes(const struct dtab *fn, const struct dtab_string *strings,
				  u32 *hashes, size_t n)
{
	u64 keys[STACK_KEYS] DTAB_UNINITIALIZED;
	size_t done, count;

	for (done = 0; done < n; done += count) {
		count = min(n - done, ARRAY_SIZE(keys));
		dtab_reduce_many(&fn->reducer, strings + done, keys, count);
		dtab_core_batch(fn, keys, hashes + done, count);
	}
	memzero_explicit(keys, sizeof(keys));
}

/* Strings become keys first, and those are a batch like any other. */
void dtab_core_batch_bytes(const struct dtab *fn, const struct dtab_string *strings, void *hashes,
			   size_t n)
{
	u64 *wide = hashes;
	size_t done, count;

	if (fn->info.hash_bits == 32) {
		narrow_bytes(fn, strings, hashes, n);
		return;
	}
	for (done = 0; done < n; done += count) {
		count = min_t(size_t, n - done, CACHED_KEYS);
		dtab_reduce_many(&fn->reducer, strings + done, wide + done, count);
		dtab_core_batch(fn, wide + done, wide + done, count);
	}
}

/* After a failure too, the caller destroys what is in @result. */
static int begin(const struct dtab_plan *plan, struct dtab_budget *budget, struct dtab **result)
{
	struct dtab *fn = kzalloc(sizeof(*fn), dtab_gfp(budget));
	struct dtab_need need = { plan->info.table_bytes, plan->info.table_bytes };
	int err;

	*result = fn;
	if (!fn)
		return -ENOMEM;
	fn->info = plan->info;
	fn->tag = plan->tag;
	fn->family = dtab_row(plan->info.scheme)->family;
	fn->one = dtab_row(plan->info.scheme)->one;
	err = fn->family->begin ? fn->family->begin(fn, plan, dtab_gfp(budget), &need) : 0;
	if (err || !DTAB_HAVE_GUARDS)
		return err;

	/* Refuse now, rather than after squeezing everyone else out of memory. */
	if (!dtab_budget_fits(budget, need.uncharged))
		return -E2BIG;
	if (budget && !dtab_cgroup_fits(need.unallocated))
		return -ENOMEM;
	return dtab_mem_fits(need.unallocated + dtab_budget_crowding(budget)) ? 0 : -ENOMEM;
}

static int step(struct dtab *fn, const u8 *seed, struct dtab_budget *budget)
{
	u8 name[sizeof(fn->fingerprint)];
	int ret = fn->family->build(fn, seed, budget) ?:
		  dtab_fill(name, sizeof(name), seed, U32_MAX, U32_MAX, fn->tag);

	if (ret)
		return ret;
	fn->fingerprint = get_unaligned_le64(name);
	return fn->info.key_bits == 64 ? dtab_reducer_init(&fn->reducer, seed, fn->tag) : 0;
}

static void count_in(struct dtab *fn)
{
	fn->overhead = dtab_mem_size(sizeof(*fn)) + dtab_memory_overhead(&fn->memory) +
		       dtab_tables_overhead(&fn->levels.bottom) +
		       dtab_tables_overhead(&fn->levels.direct);
	atomic_long_add(fn->overhead, &live_overhead);
	atomic_long_add(1, &live_functions);
}

static void count_out(const struct dtab *fn)
{
	atomic_long_sub(fn->overhead, &live_overhead);
	atomic_long_sub(1, &live_functions);
}

unsigned long dtab_live_functions(void)
{
	return atomic_long_read(&live_functions);
}

unsigned long dtab_live_bytes(void)
{
	return dtab_charged_bytes() + atomic_long_read(&live_overhead);
}

int dtab_core_build(const struct dtab_plan *plan, const u8 *seed, struct dtab_budget *budget,
		    int (*between_steps)(void), struct dtab **result)
{
	struct dtab *fn;
	int ret = begin(plan, budget, &fn) ?: DTAB_MORE;

	while (ret == DTAB_MORE)
		ret = between_steps() ?: step(fn, seed, budget);
	if (ret) {
		dtab_core_destroy(fn);
		return ret;
	}
	count_in(fn);
	*result = fn;
	return 0;
}
EXPORT_SYMBOL_IF_KUNIT(dtab_core_build);

int dtab_core_create(const struct dtab_params *params, int (*between_steps)(void),
		     struct dtab **fn, const char **why)
{
	struct dtab_plan plan;
	int err;

	*fn = NULL;
	err = dtab_plan(params, &plan, why);
	if (err)
		return err;

	err = dtab_core_build(&plan, dtab_seed_of(params), NULL, between_steps, fn);
	if (err == -ENOMEM)
		*why = "there is not enough memory for the tables";
	else if (err == -EINTR)
		*why = "the task was killed";
	else if (err)
		*why = "the random number generator failed";
	return err;
}

void dtab_core_destroy(struct dtab *fn)
{
	if (!fn)
		return;
	if (fn->overhead)
		count_out(fn);
	if (fn->family->destroy)
		fn->family->destroy(fn);
	dtab_memory_free(&fn->memory);
	memzero_explicit(fn, sizeof(*fn));
	kfree(fn);
}
