// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The ready-made functions of a process, built at first use and never freed. */
#include <stdio.h>
#include <dtab/dtab.h>

#include "dtab_core.h"

struct ready {
	struct dtab_params params;
	struct dtab *fn;
};

static struct ready ready32 = { { .scheme = DTAB_DOUBLE32 } };
static struct ready ready64 = { { .scheme = DTAB_DEFAULT_SCHEME64, .key_bits = 64 } };

static DEFINE_MUTEX(build_lock);

static int build(struct ready *r, const char **why)
{
	struct dtab *fn;
	int err = 0;

	mutex_lock(&build_lock);
	if (!r->fn) {
		err = dtab_create(&r->params, &fn, why);
		__atomic_store_n(&r->fn, fn, __ATOMIC_RELEASE);
	}
	mutex_unlock(&build_lock);
	return err;
}

static noinline const struct dtab *build_or_abort(struct ready *r)
{
	const char *why;

	if (build(r, &why)) {
		fprintf(stderr, "libdtab: %s; call dtab_init() to handle this\n", why);
		abort();
	}
	return r->fn;
}

static const struct dtab *get(struct ready *r)
{
	return __atomic_load_n(&r->fn, __ATOMIC_ACQUIRE) ?: build_or_abort(r);
}

int dtab_init(void)
{
	return build(&ready32, NULL) ?: build(&ready64, NULL);
}

u32 dtab_hash(u32 key)
{
	return dtab_double32_one(get(&ready32), key);
}

u64 dtab_hash64(u64 key)
{
	return dtab_core_one(get(&ready64), key);
}

u64 dtab_hash_bytes(const void *data, size_t len)
{
	return dtab_core_bytes(get(&ready64), data, len);
}

void dtab_hash_batch(const u32 *keys, u32 *hashes, size_t n)
{
	dtab_core_batch(get(&ready32), keys, hashes, n);
}

void dtab_hash64_batch(const u64 *keys, u64 *hashes, size_t n)
{
	dtab_core_batch(get(&ready64), keys, hashes, n);
}
