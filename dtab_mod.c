// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Load, unload, parameters, and the ready-made functions. See <dtab/dtab.h>. */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/cache.h>
#include <linux/module.h>
#include <dtab/dtab.h>

#include "core/seed.h"
#include "kernel/bpf.h"
#include "kernel/dev.h"
#include "kernel/state.h"
#include "kernel/yield.h"

/**
 * struct choice - a module parameter that names a scheme
 * @scheme: its value
 * @key_bits: the keys that it is for
 */
struct choice {
	unsigned int scheme;
	u32 key_bits;
};

static struct choice scheme32 __ro_after_init = { DTAB_DEFAULT_SCHEME32, 32 };
static struct choice scheme64 __ro_after_init = { DTAB_DEFAULT_SCHEME64, 64 };

/* Built in, parameters are set too early to ask dtab_check(). */
static bool is_100_independent(const struct dtab_row *row, u32 key_bits)
{
	return row && (row->key_bits ?: key_bits) == key_bits && !(row->weak_at & key_bits);
}

/* A seed would make auto choose among the schemes that are left out. */
static bool is_left_out(unsigned int scheme)
{
	return scheme == DTAB_AUTO ? !DTAB_HAVE_ALL_SCHEMES : dtab_row(scheme)->left_out;
}

static int refuse_choice(u32 key_bits)
{
	unsigned int scheme = DTAB_AUTO;
	char names[128];
	int len = 0;

	do {
		if (is_100_independent(dtab_row(scheme), key_bits) && !is_left_out(scheme))
			len += scnprintf(names + len, sizeof(names) - len, "%s%s", len ? ", " : "",
					 dtab_scheme_name(scheme));
		scheme = dtab_next_scheme(scheme);
	} while (scheme != DTAB_AUTO);
	pr_err("scheme%u must be one of %s\n", key_bits, names);
	return -EINVAL;
}

static int set_choice(const char *name, const struct kernel_param *kp)
{
	const int scheme = dtab_scheme_by_name(name);
	struct choice *choice = kp->arg;

	if (!is_100_independent(dtab_row(scheme), choice->key_bits))
		return refuse_choice(choice->key_bits);
	if (is_left_out(scheme)) {
		pr_err("cannot build %s: dtab was built without CONFIG_DTAB_ALL_SCHEMES\n", name);
		return -EOPNOTSUPP;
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
MODULE_PARM_DESC(scheme32, "Scheme for 32-bit keys (default compact32); a wrong name lists the others");

module_param_call(scheme64, set_choice, get_choice, &scheme64, 0444);
MODULE_PARM_DESC(scheme64, "Scheme for 64-bit keys (default word); a wrong name lists the others");

/* The seed is wiped once the exported functions are built. */
static u8 seed_bytes[DTAB_SEED_BYTES];
static bool seed_given __ro_after_init;

static int set_seed(const char *text, const struct kernel_param *kp)
{
	if (dtab_seed_from_text(text, seed_bytes)) {
		pr_err("seed must be 64 hex digits, or a decimal number below 2^64\n");
		return -EINVAL;
	}
	seed_given = true;
	return 0;
}

static const struct kernel_param_ops seed_ops = { .set = set_seed };

module_param_cb_unsafe(seed, &seed_ops, NULL, 0);
MODULE_PARM_DESC(seed, "For tests only: make the exported functions those of 'dtab hash --seed' (taints the kernel)");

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

/* @seed is NULL for a fresh function. */
static int __init create(struct dtab **fn, const struct choice *choice, const u8 *seed)
{
	struct dtab_params params = {
		.scheme = choice->scheme, .key_bits = choice->key_bits, .k = DTAB_DEFAULT_K,
	};
	const char *why;
	int err;

	if (seed) {
		params.flags = DTAB_SEEDED;
		memcpy(params.seed, seed, sizeof(params.seed));
	}
	err = dtab_core_create(&params, dtab_yield_or_freeze, fn, &why);
	memzero_explicit(params.seed, sizeof(params.seed));
	if (err && err != -EINTR)
		pr_err("cannot build %s: %s\n", dtab_scheme_name(choice->scheme), why);
	return err;
}

static void destroy_ready(const struct dtab_ready *ready)
{
	dtab_destroy(ready->keys64);
	dtab_destroy(ready->keys32);
}

/* On failure, @ready stays as it was. */
static int __init create_ready(struct dtab_ready *ready, const u8 *seed)
{
	struct dtab_ready made = {};
	int err = create(&made.keys32, &scheme32, seed) ?: create(&made.keys64, &scheme64, seed);

	if (err) {
		destroy_ready(&made);
		return err;
	}
	/* A built-in caller that comes too early may be on another CPU now. */
	smp_store_release(&ready->keys32, made.keys32);
	/* Likewise. */
	smp_store_release(&ready->keys64, made.keys64);
	return 0;
}

static const u8 * __init exported_seed(void)
{
	if (!seed_given)
		return NULL;
	if (scheme32.scheme == DTAB_FASTEST || scheme64.scheme == DTAB_FASTEST) {
		pr_err("seed is ignored, because the scheme fastest differs between machines; name a scheme\n");
		return NULL;
	}
	return seed_bytes;
}

static int __init start_exported(void)
{
	int err = create_ready(&dtab_exported, exported_seed());

	memzero_explicit(seed_bytes, sizeof(seed_bytes));
	return err;
}

static void __init announce(void)
{
	const bool avx2 = dtab_cpu_has(DTAB_AVX2), clmul = dtab_cpu_has(DTAB_CLMUL128);
	const bool vclmul = dtab_cpu_has(DTAB_CLMUL256);

	pr_info("version %s, schemes %s and %s%s, instruction sets: scalar%s%s%s\n", DTAB_VERSION,
		dtab_scheme_name(dtab_exported.keys32->info.scheme),
		dtab_scheme_name(dtab_exported.keys64->info.scheme),
		dtab_is_seeded() ? " (seeded)" : "", avx2 ? " avx2" : "",
		!clmul ? "" : DTAB_HAVE_NEON ? " pmull" : " pclmulqdq",
		vclmul ? " vpclmulqdq" : "");
}

static int __init start_the_rest(void)
{
	int err = IS_ENABLED(CONFIG_DTAB_DEV) ? create_ready(&dtab_device, NULL) : 0;

	if (err)
		return err;
	/*
	 * These evaluators cannot take a placeholder. So they come well after
	 * start_exported(), when a call that was too early has had time to end.
	 */
	static_call_update(dtab_ready_one32, dtab_exported.keys32->one);
	static_call_update(dtab_ready_one64, dtab_exported.keys64->one);
	err = dtab_bpf_register() ?: dtab_dev_register();
	if (err) {
		destroy_ready(&dtab_device);
		return err;
	}
	announce();
	return 0;
}

#ifdef MODULE
static int __init dtab_mod_init(void)
{
	int err = start_exported() ?: start_the_rest();

	if (err)
		destroy_ready(&dtab_exported);
	return err;
}
module_init(dtab_mod_init);
#else
/* The callers are linked to us already, and dtab_hash() cannot fail. */
static int __init or_panic(int err)
{
	if (err)
		panic("dtab: cannot start: error %d\n", err);
	return 0;
}

/* This is the last level before subsys_initcall. */
static int __init dtab_early_init(void)
{
	return or_panic(start_exported());
}
arch_initcall_sync(dtab_early_init);

/* This is after the misc class and before drivers. */
static int __init dtab_late_init(void)
{
	return or_panic(start_the_rest());
}
fs_initcall(dtab_late_init);
#endif

static void __exit dtab_mod_exit(void)
{
	dtab_dev_unregister();
	destroy_ready(&dtab_device);
	destroy_ready(&dtab_exported);
}
module_exit(dtab_mod_exit);

MODULE_DESCRIPTION("k-independent hashing by double tabulation");
MODULE_VERSION(DTAB_VERSION);
MODULE_LICENSE("Dual MIT/GPL");
