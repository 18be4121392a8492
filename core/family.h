/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What a family of schemes provides, and what it has to work with. */
#ifndef _DTAB_FAMILY_H
#define _DTAB_FAMILY_H

#include <linux/errno.h>
#include <linux/string.h>

#include "../dtab_core.h"
#include "bytes.h"

/**
 * struct dtab - a hash function
 * @one: its family's tuned evaluator. In a program, &dtab_family.build may put a vector one here.
 * @own: room for its family's own structure, in the cache line of @one
 * @info: its description
 * @family: its operations
 * @tag: names its own streams
 * @overhead: the bytes that it takes besides its tables; 0 until it is built
 * @fingerprint: names it, and tells nothing of its values
 * @levels: its tables, if it is a tabulation
 * @memory: its random values, if it is not
 * @reducer: for byte strings, if its keys have 64 bits
 */
struct dtab {
	u64 (*one)(const struct dtab *fn, u64 key);
	u64 own[6];
	struct dtab_info info;
	const struct dtab_family *family;
	u32 tag;
	u32 overhead;
	u64 fingerprint;
	struct dtab_levels levels;
	struct dtab_memory memory;
	struct dtab_reducer reducer;
};

/**
 * struct dtab_plan - a function, short of its contents
 * @info: its description
 * @tag: names its own streams
 * @cost: what auto takes one call to cost. docs/spec.md freezes it.
 * @time: what fastest takes it to last, in tenths of a nanosecond
 * @needs: instructions without which it is many times slower, or %NULL
 * @lacks: a single call cannot use those here
 * @depth: as in &struct dtab_levels
 * @level: the layouts of its shared levels
 * @bottom: that of its last level
 * @level_key: the key of the shared levels, or %NULL to draw them freshly. It
 *	must outlive the function; levels are shared if it has the same address.
 */
struct dtab_plan {
	struct dtab_info info;
	u32 tag;
	u32 cost, time;
	const char *needs;
	bool lacks;
	u32 depth;
	struct dtab_layout level[DTAB_MAX_DEPTH];
	struct dtab_layout bottom;
	const u8 *level_key;
};

/**
 * struct dtab_family - the operations of some schemes. None checks its arguments.
 * @plan: completes a plan from dtab_plan_start(), or refuses. The request is well
 *	formed and has both widths. The caller checks the memory cap afterwards.
 * @begin: optional. Takes what the function shares with others, and lowers
 *	@need by the bytes that are there already.
 * @build: a step of filling the function, from @seed or freshly if that is %NULL.
 * @reference: the plain evaluator, which defines the values
 * @many: hashes the first keys of a batch, and returns how many; &dtab.one gets the
 *	rest. The arrays are of the function's widths, and equal or apart.
 * @destroy: optional. Wipes and frees all but &dtab.memory, also after a failure.
 */
struct dtab_family {
	int (*plan)(const struct dtab_params *req, struct dtab_plan *plan, const char **why);
	int (*begin)(struct dtab *fn, const struct dtab_plan *plan, gfp_t gfp,
		     struct dtab_need *need);
	int (*build)(struct dtab *fn, const u8 *seed, struct dtab_budget *budget);
	u64 (*reference)(const struct dtab *fn, u64 key);
	size_t (*many)(const struct dtab *fn, const void *keys, void *hashes, size_t n,
		       bool may_sleep);
	void (*destroy)(struct dtab *fn);
};

/* The family's own structure in @fn. */
#define dtab_own(fn, type) \
	((type *)((fn)->own + BUILD_BUG_ON_ZERO(sizeof(type) > DTAB_OWN_BYTES)))
#define DTAB_OWN_BYTES		sizeof_field(struct dtab, own)

static inline void dtab_plan_start(const struct dtab_params *req, struct dtab_plan *plan)
{
	memset(plan, 0, sizeof(*plan));
	plan->info.scheme = req->scheme;
	plan->info.flags = req->flags;
	plan->info.key_bits = req->key_bits;
	plan->info.hash_bits = req->hash_bits;
	plan->info.k = req->k ?: DTAB_DEFAULT_K;
	plan->info.failure_bits = DTAB_NEVER_FAILS;
}

static inline bool dtab_plan_fits(const struct dtab_params *req, const struct dtab_plan *plan)
{
	return !req->max_bytes || plan->info.table_bytes <= req->max_bytes;
}

#define DTAB_K_TOO_HIGH	"the scheme does not reach that k; grid, word and poly go higher"

static inline int dtab_refuse(const char **why, int err, const char *reason)
{
	*why = reason;
	return err;
}

/* Different functions get different tags, so that one seed can serve them all. */
static inline u32 dtab_shared_tag(const struct dtab_info *info, u32 detail)
{
	return info->scheme | (info->key_bits == 64) << 9 | detail << 10;
}

static inline u32 dtab_own_tag(const struct dtab_info *info, u32 detail)
{
	return dtab_shared_tag(info, detail) | (info->hash_bits != info->key_bits) << 8;
}

/* The low &dtab_info.hash_bits bits of @value. */
static __always_inline u64 dtab_cut(const struct dtab *fn, u64 value)
{
	return fn->info.hash_bits == 32 ? (u32)value : value;
}

/* The prefetch() of x86 is non-temporal, which would keep the tables out of the caches. */
static __always_inline void dtab_fetch(const void *row, u32 bytes)
{
	u32 i;

	for (i = 0; i < bytes - 1; i += DTAB_LINE_BYTES)
		__builtin_prefetch(row + i);
	__builtin_prefetch(row + bytes - 1);
}

/* Element @i of an array of @bits-bit keys or hashes. */
static __always_inline u64 dtab_get(const void *array, size_t i, u32 bits)
{
	return bits == 32 ? ((const u32 *)array)[i] : ((const u64 *)array)[i];
}

static __always_inline void dtab_put(void *array, size_t i, u32 bits, u64 value)
{
	if (bits == 32)
		((u32 *)array)[i] = value;
	else
		((u64 *)array)[i] = value;
}

#endif /* _DTAB_FAMILY_H */
