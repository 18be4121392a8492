// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * A module that uses dtab: it counts how often it has seen each IPv4 address.
 *
 *	echo 192.0.2.1 >/proc/dtab_hashtable
 *	cat /proc/dtab_hashtable
 *
 * The whole kernel shares dtab_hash(), so its values must not get out: print
 * no hash and no bucket, and list nothing in the order of the buckets. Timing
 * still shows collisions, so where an attacker can measure it, use siphash.
 */
#include <dtab/dtab.h>
#include <dtab/range.h>
#include <linux/list.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/proc_fs.h>
#include <linux/seq_file.h>
#include <linux/uaccess.h>

#define BUCKETS		1024
#define MAX_ADDRESSES	1024

struct counter {
	struct hlist_node node;
	u32 address;
	u64 seen;
};

static DEFINE_MUTEX(lock);	/* guards the next three */
static struct hlist_head buckets[BUCKETS];
static struct counter counters[MAX_ADDRESSES];
static unsigned int used;

static struct counter *find_or_add(u32 address)
{
	/* dtab_hash() needs no set-up, cannot fail, and works in any context. */
	struct hlist_head *bucket = &buckets[dtab_bucket(dtab_hash(address), 32, BUCKETS)];
	struct counter *counter;

	hlist_for_each_entry(counter, bucket, node) {
		if (counter->address == address)
			return counter;
	}
	/* A limit for each bucket would tell which addresses collide. */
	if (used == MAX_ADDRESSES)
		return NULL;
	counter = &counters[used++];
	counter->address = address;
	hlist_add_head(&counter->node, bucket);
	return counter;
}

static ssize_t example_write(struct file *file, const char __user *from, size_t len, loff_t *pos)
{
	char text[sizeof("255.255.255.255\n")] = "", extra;
	struct counter *counter;
	u32 a, b, c, d;

	if (len >= sizeof(text))
		return -EINVAL;
	if (copy_from_user(text, from, len))
		return -EFAULT;
	if (sscanf(text, "%3u.%3u.%3u.%3u %c", &a, &b, &c, &d, &extra) != 4 ||
	    (a | b | c | d) > 255)
		return -EINVAL;

	mutex_lock(&lock);
	counter = find_or_add(a << 24 | b << 16 | c << 8 | d);
	if (counter)
		counter->seen++;
	mutex_unlock(&lock);
	return counter ? len : -ENOSPC;
}

/* In order of arrival, which is the same under every hash function. */
static int example_show(struct seq_file *out, void *unused)
{
	unsigned int i;

	mutex_lock(&lock);
	for (i = 0; i < used; i++)
		seq_printf(out, "%pI4h %llu\n", &counters[i].address, counters[i].seen);
	mutex_unlock(&lock);
	return 0;
}

static int example_open(struct inode *inode, struct file *file)
{
	return single_open(file, example_show, NULL);
}

static const struct proc_ops example_ops = {
	.proc_open	= example_open,
	.proc_read	= seq_read,
	.proc_write	= example_write,
	.proc_lseek	= seq_lseek,
	.proc_release	= single_release,
};

static int __init dtab_hashtable_init(void)
{
	return proc_create("dtab_hashtable", 0600, NULL, &example_ops) ? 0 : -ENOMEM;
}

static void __exit dtab_hashtable_exit(void)
{
	remove_proc_entry("dtab_hashtable", NULL);
}

module_init(dtab_hashtable_init);
module_exit(dtab_hashtable_exit);

MODULE_DESCRIPTION("Example of a hash table that uses dtab_hash()");
MODULE_LICENSE("Dual MIT/GPL");
