// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A module that uses dtab: it spreads a few IPv4 addresses over buckets. */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <dtab/dtab.h>
#include <linux/math.h>
#include <linux/module.h>

#define BUCKETS 1000

static int __init dtab_example_init(void)
{
	u32 address;

	for (address = 0xc0000201; address <= 0xc0000203; address++) {
		/* It needs no set-up, cannot fail, and works in any context. */
		u32 hash = dtab_hash(address);

		pr_info("%pI4h hashes to %08x, bucket %u of %u\n", &address, hash,
			reciprocal_scale(hash, BUCKETS), BUCKETS);
	}
	return 0;
}

static void __exit dtab_example_exit(void)
{
}

module_init(dtab_example_init);
module_exit(dtab_example_exit);

MODULE_DESCRIPTION("Example of a module that calls dtab_hash()");
MODULE_LICENSE("Dual MIT/GPL");
