// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Logs the ready-made functions' hashes, which a dtab without its device shows nowhere. */
#include <linux/module.h>
#include <dtab/dtab.h>

static int __init printer_init(void)
{
	pr_info("hashes: %x %llx %llx\n", dtab_hash(7), dtab_hash64(7), dtab_hash_bytes("dtab", 4));
	return 0;
}
module_init(printer_init);

static void __exit printer_exit(void)
{
}
module_exit(printer_exit);

MODULE_DESCRIPTION("Logs three of dtab's hashes");
MODULE_LICENSE("Dual MIT/GPL");
