// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Load, unload, parameters, and the ready-made functions. See <dtab/dtab.h>. */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/cache.h>
#include <linux/module.h>
#include <dtab/dtab.h>

#include "kernel/bpf.h"
#include "kernel/dev.h"
#include "kernel/state.h"
#include "kernel/yield.h"

/**
 * struct choice - a module parameter that names a scheme
 * @scheme: its value
 * @key_bits: the keys that it is for
 * @names: the schemes that are 100-independent on those
 */
struct choice {
	unsigned int scheme;
	u32 key_bits;
	const char *names;
};

static struct choice scheme32 __ro_after_init = {
	DTAB_DEFAULT_SCHEME32, 32, "compact32, double32, grid, poly, double, auto or fastest",
};

static struct choice scheme64 __ro_after_init = {
	DTAB_DEFAULT_SCHEME64, 64,
	"word, clmul, poly, double64, triple64, double, recursive, auto or fastest",
};

/* Built in, this runs too early to ask dtab_check(). */
static int set_choice(const char *name, const struct kernel_param *kp)
{
	const int scheme = dtab_scheme_by_name(name);
	const struct dtab_row *row = dtab_row(scheme);
	struct choice *choice = kp->arg;

	if (!row || (row->key_bits && row->key_bits != choice->key_bits) || scheme == DTAB_SIMPLE ||
	    (scheme == DTAB_RECURSIVE && choice->key_bits == 32)) {
		pr_err("scheme%u must be %s\n", choice->key_bits, choice->names);
		return -EINVAL;
	}
	choice->scheme = scheme;
	return 0;
}

static int get_choice(char *buf, const struct kernel_param *kp)
{
	const struct choice *choice = kp->arg;

	return sysfs_emit(buf, "%s\n", dtab_scheme_name(choice->scheme));
}

module_param_call(scheme32, set_choice, get_choice, &scheme32, 0444);
MODULE_PARM_DESC(scheme32, "Scheme for 32-bit keys: compact32 (default), double32, grid, poly, double, auto or fastest");

module_param_call(scheme64, set_choice, get_choice, &scheme64, 0444);
MODULE_PARM_DESC(scheme64, "Scheme for 64-bit keys: word (default), clmul, poly, double64, triple64, double, recursive, auto or fastest");

module_param_named(max_user_bytes, dtab_user_budget.limit, ulong, 0644);
MODULE_PARM_DESC(max_user_bytes, "Cap on the memory of all functions made through /dev/dtab (default 256 MiB)");

u32 dtab_hash(u32 key)
{
	dtab_count_kernel_keys(1);
	return dtab_ready_hash32(&dtab_exported, key);
}
EXPORT_SYMBOL_GPL(dtab_hash);

u64 dtab_hash64(u64 key)
{
	dtab_count_kernel_keys(1);
	return dtab_ready_hash64(&dtab_exported, key);
}
EXPORT_SYMBOL_GPL(dtab_hash64);

u64 dtab_hash_bytes(const void *data, size_t len)
{
	dtab_count_kernel_keys(1);
	return dtab_ready_hash64(&dtab_exported,
				 dtab_reduce(&dtab_exported.keys64->reducer, data, len));
}
EXPORT_SYMBOL_GPL(dtab_hash_bytes);

void dtab_hash_batch(const u32 *keys, u32 *hashes, size_t n)
{
	dtab_count_kernel_keys(n);
	dtab_core_batch(dtab_exported.keys32, keys, hashes, n);
}
EXPORT_SYMBOL_GPL(dtab_hash_batch);

void dtab_hash64_batch(const u64 *keys, u64 *hashes, size_t n)
{
	dtab_count_kernel_keys(n);
	dtab_core_batch(dtab_exported.keys64, keys, hashes, n);
}
EXPORT_SYMBOL_GPL(dtab_hash64_batch);

void dtab_hash_bytes_batch(const struct dtab_string *strings, u64 *hashes, size_t n)
{
	dtab_count_kernel_keys(n);
	dtab_core_batch_bytes(dtab_exported.keys64, strings, hashes, n);
}
EXPORT_SYMBOL_GPL(dtab_hash_bytes_batch);

/* The seed goes into the key. Mixed into the hash, it would leave every collision in place. */
u32 dtab_rhashfn(const void *data, u32 len, u32 seed)
{
	const struct dtab_reducer *r = &dtab_exported.keys64->reducer;
	u64 high = (u64)seed << 32;

	if (len == sizeof(u32))
		return dtab_hash64(high | get_unaligned_le32(data));
	return dtab_hash64(dtab_reduce_with(r, data, len, high | len));
}
EXPORT_SYMBOL_GPL(dtab_rhashfn);

static int __init create(struct dtab **fn, const struct choice *choice)
{
	struct dtab_params params = {
		.scheme = choice->scheme, .key_bits = choice->key_bits, .k = DTAB_DEFAULT_K,
	};
	const char *why;
	int err = dtab_core_create(&params, dtab_yield_or_freeze, fn, &why);

	if (err && err != -EINTR)
		pr_err("cannot build %s: %s\n", dtab_scheme_name(choice->scheme), why);
	return err;
}

static int __init create_ready(struct dtab_ready *ready)
{
	return create(&ready->keys32, &scheme32) ?: create(&ready->keys64, &scheme64);
}

static void destroy_ready(const struct dtab_ready *ready)
{
	dtab_destroy(ready->keys64);
	dtab_destroy(ready->keys32);
}

static int __init dtab_mod_init(void)
{
	int err;

	err = create_ready(&dtab_exported);
	if (err)
		goto fail;
	err = create_ready(&dtab_device);
	if (err)
		goto fail;
	static_call_update(dtab_ready_one32, dtab_exported.keys32->one);
	static_call_update(dtab_ready_one64, dtab_exported.keys64->one);
	err = dtab_bpf_register();
	if (err)
		goto fail;
	err = dtab_dev_register();
	if (err)
		goto fail;
	return 0;

fail:
	/* Built in, the callers are linked to us already, and dtab_hash() cannot fail. */
	if (!__is_defined(MODULE))
		panic("dtab: cannot start: error %d\n", err);
	destroy_ready(&dtab_device);
	destroy_ready(&dtab_exported);
	return err;
}

static void __exit dtab_mod_exit(void)
{
	dtab_dev_unregister();
	destroy_ready(&dtab_device);
	destroy_ready(&dtab_exported);
}

/* Built in, this is after the misc class and before drivers. */
fs_initcall(dtab_mod_init);
module_exit(dtab_mod_exit);

MODULE_DESCRIPTION("k-independent hashing by double tabulation");
MODULE_VERSION(DTAB_VERSION);
MODULE_LICENSE("Dual MIT/GPL");
