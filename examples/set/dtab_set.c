// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A set of 64-bit ids, in a table with linear probing. */
#include <dtab/dtab.h>
#include <dtab/range.h>
#include <linux/module.h>

#define SLOTS	1024

/* The table is never more than half full, so a search always ends. */
static u64 ids[SLOTS / 2];
static unsigned int nr_ids;
module_param_array(ids, ullong, &nr_ids, 0);

static struct slot {
	u64 id;
	bool used;
} table[SLOTS];

static struct dtab *fn;

/* Returns true if @id is new. */
static bool insert(u64 id)
{
	u64 hash;
	u32 i;

	/* This cannot fail, since the function takes 64-bit keys. */
	dtab_eval(fn, id, &hash);
	for (i = dtab_bucket(hash, 64, SLOTS); table[i].used; i = (i + 1) % SLOTS) {
		if (table[i].id == id)
			return false;
	}
	table[i] = (struct slot){ id, true };
	return true;
}

static int __init dtab_set_init(void)
{
	/* Linear probing needs k = 5. Without a seed, each load draws a new function. */
	const struct dtab_params params = { .scheme = DTAB_WORD, .k = 5 };
	unsigned int i, distinct = 0;
	const char *why;
	int err = dtab_create(&params, &fn, &why);

	if (err) {
		pr_err("dtab_set: %s\n", why);
		return err;
	}
	for (i = 0; i < nr_ids; i++)
		distinct += insert(ids[i]);
	pr_info("dtab_set: %u distinct ids among %u\n", distinct, nr_ids);
	return 0;
}

static void __exit dtab_set_exit(void)
{
	dtab_destroy(fn);
}

module_init(dtab_set_init);
module_exit(dtab_set_exit);

MODULE_DESCRIPTION("Example of linear probing with a 5-independent function");
MODULE_LICENSE("Dual MIT/GPL");
