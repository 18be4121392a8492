// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * A module that uses dtab's sketches. It counts the distinct sources of incoming
 * IPv4 packets, and the packets from each, in a fixed amount of memory.
 *
 *	(umask 077; dtab seed >/etc/dtab.seed)
 *	insmod dtab_example.ko seed_file=/etc/dtab.seed
 *	dtab merge /proc/dtab_example/distinct
 *	echo 192.0.2.1 >/proc/dtab_example/packets; cat /proc/dtab_example/packets
 *
 * The files "distinct" and "counts" are saved sketches. They merge with any other
 * of "--scheme word -k 10 --seed-file /etc/dtab.seed". They tell of the function,
 * and a sender who knew that could fool the sketches, so only root may read them.
 *
 * A sketch takes no lock and has one writer at a time, so each CPU has its own,
 * under its own lock. A reader holds that lock only to swap in empty sketches, and
 * merges the full ones afterwards. So no packet waits for a merge.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <dtab/sketch.h>
#include <linux/fs.h>
#include <linux/inet.h>
#include <linux/ip.h>
#include <linux/module.h>
#include <linux/netdevice.h>
#include <linux/proc_fs.h>
#include <linux/seq_file.h>
#include <linux/uaccess.h>

#define K		10
#define SIZE		4096
#define ROWS		4
#define WIDTH_BITS	12

/* The seed itself is no parameter, because every user can see a command line. */
static char *seed_file;
module_param(seed_file, charp, 0);
MODULE_PARM_DESC(seed_file, "A file from \"dtab seed\"; without one, the function is random");

struct sketches {
	struct dtab_distinct *distinct;
	struct dtab_counts *counts;
};

/*
 * The lock is raw, and taken with interrupts off, so count() is safe in every
 * context but an NMI, on PREEMPT_RT too. Adding takes a short, bounded time, as a
 * raw lock demands. A local_lock would not keep out a reader on another CPU.
 */
struct recent {
	raw_spinlock_t lock;
	struct sketches sketches;
};

static struct dtab *fn;
static DEFINE_PER_CPU(struct recent, recent);

static DEFINE_MUTEX(reader_lock);	/* guards the next three */
static struct sketches total;		/* all that was collected from the CPUs */
static struct sketches spare;		/* empty */
static __be32 asked;

/* The dtab command reads the text 192.0.2.1 as this number too. */
static u64 key_of(__be32 address)
{
	return ntohl(address);
}

static void count(u64 key)
{
	/* If the task moves to another CPU now, the lock still guards what it got. */
	struct recent *mine = raw_cpu_ptr(&recent);
	unsigned long flags;

	raw_spin_lock_irqsave(&mine->lock, flags);
	dtab_distinct_add(mine->sketches.distinct, key);
	dtab_counts_add(mine->sketches.counts, key, 1);
	raw_spin_unlock_irqrestore(&mine->lock, flags);
}

static int receive(struct sk_buff *skb, struct net_device *dev, struct packet_type *type,
		   struct net_device *orig_dev)
{
	struct iphdr copy;
	const struct iphdr *ip = skb_header_pointer(skb, 0, sizeof(copy), &copy);

	/* Any user can make a network namespace, and forge packets in it. */
	if (ip && ip->version == 4 && net_eq(dev_net(dev), &init_net))
		count(key_of(ip->saddr));
	consume_skb(skb);
	return NET_RX_SUCCESS;
}

static struct packet_type hook = { .type = cpu_to_be16(ETH_P_IP), .func = receive };

/* Brings @total up to date. A CPU that went offline may still hold keys. */
static void collect(void)
{
	int cpu;

	lockdep_assert_held(&reader_lock);
	for_each_possible_cpu(cpu) {
		struct recent *theirs = per_cpu_ptr(&recent, cpu);

		raw_spin_lock_irq(&theirs->lock);
		swap(theirs->sketches, spare);
		raw_spin_unlock_irq(&theirs->lock);
		if (!dtab_counts_describe(spare.counts)->total)
			continue;

		/* Sketches of one function and shape always merge. */
		dtab_distinct_merge(total.distinct, spare.distinct, NULL);
		dtab_counts_merge(total.counts, spare.counts, NULL);
		dtab_distinct_clear(spare.distinct);
		dtab_counts_clear(spare.counts);
		cond_resched();
	}
}

/* @out->private is the sketch of @total that this file shows. */
static int sketch_show(struct seq_file *out, void *unused)
{
	const struct dtab_sketch_info *info;
	char *buf;
	size_t room = seq_get_buf(out, &buf);
	int err;

	mutex_lock(&reader_lock);
	collect();
	if (out->private == total.distinct) {
		info = dtab_distinct_describe(total.distinct);
		err = dtab_distinct_save(total.distinct, buf, room);
	} else {
		info = dtab_counts_describe(total.counts);
		err = dtab_counts_save(total.counts, buf, room);
	}
	/* After -1, seq_file calls again with more room. */
	seq_commit(out, err ? -1 : dtab_sketch_saved_bytes(info));
	mutex_unlock(&reader_lock);
	return err == -ENOSPC ? 0 : err;
}

/* The estimate is never too low. */
static int packets_show(struct seq_file *out, void *unused)
{
	mutex_lock(&reader_lock);
	collect();
	seq_printf(out, "%pI4 %llu\n", &asked, dtab_counts_estimate(total.counts, key_of(asked)));
	mutex_unlock(&reader_lock);
	return 0;
}

static int packets_open(struct inode *inode, struct file *file)
{
	return single_open(file, packets_show, NULL);
}

static ssize_t packets_write(struct file *file, const char __user *from, size_t len, loff_t *pos)
{
	char text[sizeof("255.255.255.255\n")] = "";
	__be32 address;

	if (len >= sizeof(text))
		return -EINVAL;
	if (copy_from_user(text, from, len))
		return -EFAULT;
	if (!in4_pton(strim(text), -1, (u8 *)&address, '\0', NULL))
		return -EINVAL;
	mutex_lock(&reader_lock);
	asked = address;
	mutex_unlock(&reader_lock);
	return len;
}

static const struct proc_ops packets_ops = {
	.proc_open	= packets_open,
	.proc_read	= seq_read,
	.proc_write	= packets_write,
	.proc_lseek	= seq_lseek,
	.proc_release	= single_release,
};

/* This runs as the process that loads the module, with its permissions and its directory. */
static int __init read_seed(u8 *seed)
{
	struct file *file = filp_open(seed_file, O_RDONLY | O_NONBLOCK, 0);
	char text[4 * DTAB_SEED_BYTES] = "";
	int i, err = -EINVAL;

	if (IS_ERR(file))
		return PTR_ERR(file);
	if (S_ISREG(file_inode(file)->i_mode) &&
	    kernel_read(file, text, sizeof(text) - 1, &(loff_t){ 0 }) > 0 &&
	    strlen(strim(text)) == 2 * DTAB_SEED_BYTES)
		err = 0;
	filp_close(file, NULL);
	for (i = 0; !err && i < DTAB_SEED_BYTES; i++) {
		const char digits[] = { '0', 'x', text[2 * i], text[2 * i + 1], '\0' };

		err = kstrtou8(digits, 16, &seed[i]);
	}
	memzero_explicit(text, sizeof(text));
	return err;
}

static int __init create_function(const char **why)
{
	struct dtab_params params = { .scheme = DTAB_WORD, .k = K };
	int err = 0;

	if (seed_file) {
		params.flags = DTAB_SEEDED;
		err = read_seed(params.seed);
	}
	if (err)
		*why = "seed_file must name a file of 64 hex digits, as from \"dtab seed\"";
	else
		err = dtab_create(&params, &fn, why);
	memzero_explicit(&params, sizeof(params));
	return err;
}

static int __init create_sketches(struct sketches *s, const char **why)
{
	return dtab_distinct_create(fn, SIZE, &s->distinct, why) ?:
	       dtab_counts_create(fn, ROWS, WIDTH_BITS, &s->counts, why);
}

static void destroy_sketches(struct sketches *s)
{
	dtab_distinct_destroy(s->distinct);
	dtab_counts_destroy(s->counts);
}

static int __init create_files(const char **why)
{
	struct proc_dir_entry *dir = proc_mkdir(KBUILD_MODNAME, NULL);

	if (dir && proc_create_single_data("distinct", 0400, dir, sketch_show, total.distinct) &&
	    proc_create_single_data("counts", 0400, dir, sketch_show, total.counts) &&
	    proc_create("packets", 0600, dir, &packets_ops))
		return 0;
	proc_remove(dir);
	*why = "cannot create the files in /proc";
	return -ENOMEM;
}

/* What was never created is NULL, which these calls accept. The function goes last. */
static void destroy_all(void)
{
	int cpu;

	for_each_possible_cpu(cpu)
		destroy_sketches(&per_cpu_ptr(&recent, cpu)->sketches);
	destroy_sketches(&spare);
	destroy_sketches(&total);
	dtab_destroy(fn);
}

static int __init dtab_example_init(void)
{
	const char *why;
	int cpu, err;

	err = create_function(&why) ?: create_sketches(&total, &why) ?:
	      create_sketches(&spare, &why);
	for_each_possible_cpu(cpu) {
		struct recent *theirs = per_cpu_ptr(&recent, cpu);

		raw_spin_lock_init(&theirs->lock);
		err = err ?: create_sketches(&theirs->sketches, &why);
	}
	err = err ?: create_files(&why);
	if (err) {
		pr_err("%s\n", why);
		destroy_all();
		return err;
	}
	dev_add_pack(&hook);
	return 0;
}

static void __exit dtab_example_exit(void)
{
	/* Each of these two waits for the calls that are in progress. */
	dev_remove_pack(&hook);
	remove_proc_subtree(KBUILD_MODNAME, NULL);
	destroy_all();
}

module_init(dtab_example_init);
module_exit(dtab_example_exit);

MODULE_DESCRIPTION("Example that counts IPv4 sources with dtab's sketches");
MODULE_LICENSE("Dual MIT/GPL");
