// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A caller's own function: the checks in front of the core. See <dtab/dtab.h>. */
#include <linux/errno.h>
#include <linux/export.h>
#include <dtab/dtab.h>

#include "function.h"

int dtab_check(const struct dtab_params *params, struct dtab_info *info, const char **why)
{
	struct dtab_plan plan;
	const char *reason;
	int err = dtab_plan(params, &plan, &reason);

	if (err && why)
		*why = reason;
	if (!err && info)
		*info = plan.info;
	return err;
}
EXPORT_SYMBOL_GPL(dtab_check);

int dtab_create(const struct dtab_params *params, struct dtab **fn, const char **why)
{
	const char *reason;
	int err = dtab_core_create(params, dtab_yield, fn, &reason);

	if (err && why)
		*why = reason;
	return err;
}
EXPORT_SYMBOL_GPL(dtab_create);

void dtab_destroy(struct dtab *fn)
{
	dtab_core_destroy(fn);
}
EXPORT_SYMBOL_GPL(dtab_destroy);

const struct dtab_info *dtab_describe(const struct dtab *fn)
{
	return &fn->info;
}
EXPORT_SYMBOL_GPL(dtab_describe);

u64 dtab_fingerprint(const struct dtab *fn)
{
	return fn->fingerprint;
}
EXPORT_SYMBOL_GPL(dtab_fingerprint);

u64 dtab_eval32(const struct dtab *fn, u32 key)
{
	dtab_count_kernel_keys(1);
	return dtab_core_one(fn, key);
}
EXPORT_SYMBOL_GPL(dtab_eval32);

int dtab_eval(const struct dtab *fn, u64 key, u64 *hash)
{
	if (fn->info.key_bits == 32 && key > U32_MAX)
		return -ERANGE;
	dtab_count_kernel_keys(1);
	*hash = dtab_core_one(fn, key);
	return 0;
}
EXPORT_SYMBOL_GPL(dtab_eval);

int dtab_eval_bytes(const struct dtab *fn, const void *data, size_t len, u64 *hash)
{
	if (fn->info.key_bits != 64)
		return -EINVAL;
	dtab_count_kernel_keys(1);
	*hash = dtab_core_bytes(fn, data, len);
	return 0;
}
EXPORT_SYMBOL_GPL(dtab_eval_bytes);

int dtab_eval_array(const struct dtab *fn, const void *keys, size_t key_size,
		    void *hashes, size_t hash_size, size_t n)
{
	bool in_place = keys == hashes && key_size == hash_size;

	if (key_size != fn->info.key_bits / 8 || hash_size != fn->info.hash_bits / 8)
		return -EINVAL;
	if (!in_place && dtab_overlap((uintptr_t)keys, (u64)n * key_size,
				      (uintptr_t)hashes, (u64)n * hash_size))
		return -EINVAL;
	dtab_count_kernel_keys(n);
	dtab_core_batch(fn, keys, hashes, n);
	return 0;
}
EXPORT_SYMBOL_GPL(dtab_eval_array);

int dtab_eval_bytes_array(const struct dtab *fn, const struct dtab_string *strings,
			  void *hashes, size_t hash_size, size_t n)
{
	if (fn->info.key_bits != 64 || hash_size != fn->info.hash_bits / 8 ||
	    dtab_overlap((uintptr_t)strings, (u64)n * sizeof(*strings),
			 (uintptr_t)hashes, (u64)n * hash_size))
		return -EINVAL;
	dtab_count_kernel_keys(n);
	dtab_core_batch_bytes(fn, strings, hashes, n);
	return 0;
}
EXPORT_SYMBOL_GPL(dtab_eval_bytes_array);
