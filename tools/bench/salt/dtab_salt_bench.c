// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Each read of dtab_salt_bench in debugfs runs one round of race.h. */
#include <linux/debugfs.h>
#include <linux/module.h>
#include <linux/random.h>
#include <linux/seq_file.h>
#include <linux/timekeeping.h>
#include <linux/vmalloc.h>

/* Enough for a round, or seq_file would run it again with a larger buffer. */
#define OUTPUT_BYTES	SZ_64K

static DEFINE_MUTEX(lock);	/* guards @output, and the secrets of race.h */
static struct seq_file *output;

static u64 race_now(void)
{
	return ktime_get_ns();
}

static void race_report(const char *keys, const char *mode, const char *name, u64 ns, u32 units)
{
	seq_printf(output, "%s/%s/%s %llu %u\n", keys, mode, name, ns, units);
	cond_resched();
}

#include "race.h"

static int round_show(struct seq_file *out, void *unused)
{
	struct race *r = vzalloc(sizeof(*r));
	bool right;

	if (!r)
		return -ENOMEM;
	r->counter = get_random_u64();
	mutex_lock(&lock);
	output = out;
	right = race_round(r);
	mutex_unlock(&lock);
	vfree(r);
	return right ? 0 : -EIO;
}

static int round_open(struct inode *inode, struct file *file)
{
	return single_open_size(file, round_show, NULL, OUTPUT_BYTES);
}

static const struct file_operations round_fops = {
	.owner = THIS_MODULE,
	.open = round_open,
	.read = seq_read,
	.release = single_release,
};

static struct dentry *file;

static int __init salt_bench_init(void)
{
	file = debugfs_create_file(KBUILD_MODNAME, 0400, NULL, NULL, &round_fops);
	return PTR_ERR_OR_ZERO(file);
}

static void __exit salt_bench_exit(void)
{
	debugfs_remove(file);
}

module_init(salt_bench_init);
module_exit(salt_bench_exit);

MODULE_DESCRIPTION("dtab's benchmark of salted hashes");
MODULE_LICENSE("Dual MIT/GPL");
