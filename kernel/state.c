// SPDX-License-Identifier: GPL-2.0 OR MIT
/* What the parts of the module share. */
#include <linux/bug.h>
#include <linux/cache.h>

#include "state.h"

#ifdef MODULE
struct dtab_ready dtab_exported __ro_after_init;
#else
/*
 * Built in, dtab can be called before it has started. Such a call finds a
 * placeholder, whose hashes are all 0. So no call has to test for readiness.
 */
static u64 too_early(const struct dtab *fn, u64 key)
{
	WARN_ONCE(1, "dtab: called before subsys_initcall, when its functions are not ready; the hash is 0\n");
	return 0;
}

static size_t no_batches(const struct dtab *fn, const void *keys, void *hashes, size_t n,
			 bool may_sleep)
{
	return 0;
}

static const struct dtab_family placeholder_family = { .many = no_batches };

static struct dtab placeholders[] __ro_after_init = {
	{ .one = too_early, .family = &placeholder_family,
	  .info = { .key_bits = 32, .hash_bits = 32 } },
	{ .one = too_early, .family = &placeholder_family,
	  .info = { .key_bits = 64, .hash_bits = 64 } },
};

struct dtab_ready dtab_exported __ro_after_init = { &placeholders[0], &placeholders[1] };
#endif
EXPORT_SYMBOL_IF_KUNIT(dtab_exported);
struct dtab_ready dtab_device __ro_after_init;
EXPORT_SYMBOL_IF_KUNIT(dtab_device);

DEFINE_STATIC_CALL(dtab_ready_one32, dtab_direct_one);
DEFINE_STATIC_CALL(dtab_ready_one64, dtab_direct_one);
