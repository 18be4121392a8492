// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Counts each flow's packets, in a table with chaining. A Bloom filter in front
 * spares most new flows the search. A timer draws all the salts again, under
 * the table's spinlock. Each write stands in for a packet:
 *
 *	echo 192.0.2.1:5000 198.51.100.7:443 >/proc/dtab_flows
 *	cat /proc/dtab_flows
 *
 * The guarantees need flows that are chosen without sight of the hashes. So
 * nothing here shows a hash, a bucket, the order of the buckets or an answer of
 * the filter. Where an attacker can time the searches, use siphash.
 */
#include <dtab/salt.h>
#include <linux/bitmap.h>
#include <linux/list.h>
#include <linux/module.h>
#include <linux/proc_fs.h>
#include <linux/seq_file.h>
#include <linux/spinlock.h>
#include <linux/timer.h>
#include <linux/uaccess.h>
#include <linux/version.h>

/* Before 6.1.84 it has only its old name. */
#if LINUX_VERSION_MAJOR == 6 && LINUX_VERSION_PATCHLEVEL == 1
#define timer_delete_sync del_timer_sync
#endif

#define MAX_FLOWS	1024
#define BUCKETS		1024
#define ROWS		3
#define ROW_BITS	4096	/* The filter's bound needs a power of two. */

static unsigned int period_ms = 60 * MSEC_PER_SEC;
module_param(period_ms, uint, 0444);
MODULE_PARM_DESC(period_ms, "Milliseconds between two draws of the salts");

struct flow_id {
	u32 saddr, daddr;
	u32 ports;	/* the source's in the upper half */
};

struct flow {
	struct hlist_node node;
	struct flow_id id;
	u64 packets;
};

/* The chains and each row have a salt of their own, so that they are independent. */
struct row {
	struct dtab_salt salt;
	DECLARE_BITMAP(bits, ROW_BITS);
};

static struct flow_table {
	struct timer_list timer;
	spinlock_t lock;	/* guards all that follows */
	struct dtab_salt salt;
	struct hlist_head buckets[BUCKETS];
	struct row rows[ROWS];
	struct flow flows[MAX_FLOWS];
	unsigned int nr_flows;
	u64 draws;
} table;

/* The length of a chain depends only on pairs of flows, so k = 2 is enough. */
static struct hlist_head *bucket_of(struct flow_table *t, const struct flow_id *id)
{
	u32 hash = dtab_salted_k2(DTAB_WORDS(id->saddr, id->daddr, id->ports), &t->salt);

	return &t->buckets[hash % BUCKETS];
}

/* A row needs more: with k = 2, evenly spaced flows can give many false hits. */
static unsigned int bit_of(const struct row *row, const struct flow_id *id)
{
	return dtab_salted_k5(DTAB_WORDS(id->saddr, id->daddr, id->ports), &row->salt) % ROW_BITS;
}

static struct flow *find_flow(struct flow_table *t, const struct flow_id *id)
{
	struct flow *flow;
	struct row *row;

	for (row = t->rows; row < t->rows + ROWS; row++) {
		if (!test_bit(bit_of(row, id), row->bits))
			return NULL;
	}
	hlist_for_each_entry(flow, bucket_of(t, id), node) {
		if (!memcmp(&flow->id, id, sizeof(*id)))
			return flow;
	}
	return NULL;
}

static void link_flow(struct flow_table *t, struct flow *flow)
{
	struct row *row;

	for (row = t->rows; row < t->rows + ROWS; row++)
		__set_bit(bit_of(row, &flow->id), row->bits);
	hlist_add_head(&flow->node, bucket_of(t, &flow->id));
}

/* dtab_salt_init() cannot sleep or fail, so this needs no workqueue and no error path. */
static void draw_salts(struct flow_table *t)
{
	unsigned int i;

	spin_lock_bh(&t->lock);
	dtab_salt_init(&t->salt);
	memset(t->buckets, 0, sizeof(t->buckets));
	for (i = 0; i < ROWS; i++) {
		dtab_salt_init(&t->rows[i].salt);
		bitmap_zero(t->rows[i].bits, ROW_BITS);
	}
	for (i = 0; i < t->nr_flows; i++)
		link_flow(t, &t->flows[i]);
	t->draws++;
	spin_unlock_bh(&t->lock);

	mod_timer(&t->timer, jiffies + msecs_to_jiffies(period_ms));
}

static void salts_expired(struct timer_list *timer)
{
	draw_salts(container_of(timer, struct flow_table, timer));
}

static int count_packet(struct flow_table *t, const struct flow_id *id)
{
	struct flow *flow;

	spin_lock_bh(&t->lock);
	flow = find_flow(t, id);
	/* The limit is on the whole table. One on each chain would tell which flows collide. */
	if (!flow && t->nr_flows < MAX_FLOWS) {
		flow = &t->flows[t->nr_flows++];
		flow->id = *id;
		link_flow(t, flow);
	}
	if (flow)
		flow->packets++;
	spin_unlock_bh(&t->lock);
	return flow ? 0 : -ENOSPC;
}

/* Returns what follows ADDRESS:PORT in @text, or NULL if it does not start with that. */
static char *parse_endpoint(char *text, u32 *address, u32 *port)
{
	u32 a, b, c, d;
	int len;

	if (sscanf(text, "%3u.%3u.%3u.%3u:%5u%n", &a, &b, &c, &d, port, &len) != 5 ||
	    (a | b | c | d) > U8_MAX || *port > U16_MAX)
		return NULL;
	*address = a << 24 | b << 16 | c << 8 | d;
	return text + len;
}

static ssize_t flows_write(struct file *file, const char __user *from, size_t len, loff_t *pos)
{
	char text[sizeof("255.255.255.255:65535 255.255.255.255:65535\n")] = "", *rest;
	struct flow_id id;
	u32 sport, dport;

	if (len >= sizeof(text))
		return -EINVAL;
	if (copy_from_user(text, from, len))
		return -EFAULT;
	rest = parse_endpoint(text, &id.saddr, &sport);
	if (!rest || *rest != ' ')
		return -EINVAL;
	rest = parse_endpoint(rest, &id.daddr, &dport);
	if (!rest || skip_spaces(rest) != text + len)
		return -EINVAL;
	id.ports = sport << 16 | dport;
	return count_packet(&table, &id) ?: len;
}

/* In order of arrival, which is the same under all salts. */
static int flows_show(struct seq_file *out, void *unused)
{
	const struct flow *flow;

	spin_lock_bh(&table.lock);
	for (flow = table.flows; flow < table.flows + table.nr_flows; flow++)
		seq_printf(out, "%pI4h:%u %pI4h:%u %llu\n", &flow->id.saddr, flow->id.ports >> 16,
			   &flow->id.daddr, flow->id.ports & U16_MAX, flow->packets);
	seq_printf(out, "draws of the salts: %llu\n", table.draws);
	spin_unlock_bh(&table.lock);
	return 0;
}

static int flows_open(struct inode *inode, struct file *file)
{
	return single_open(file, flows_show, NULL);
}

static const struct proc_ops flows_ops = {
	.proc_open	= flows_open,
	.proc_read	= seq_read,
	.proc_write	= flows_write,
	.proc_lseek	= seq_lseek,
	.proc_release	= single_release,
};

static int __init dtab_flows_init(void)
{
	if (!period_ms) {
		pr_err("dtab_flows: period_ms must be at least 1\n");
		return -EINVAL;
	}
	spin_lock_init(&table.lock);
	timer_setup(&table.timer, salts_expired, TIMER_DEFERRABLE);
	draw_salts(&table);
	if (!proc_create("dtab_flows", 0600, NULL, &flows_ops)) {
		timer_delete_sync(&table.timer);
		return -ENOMEM;
	}
	return 0;
}

static void __exit dtab_flows_exit(void)
{
	remove_proc_entry("dtab_flows", NULL);
	timer_delete_sync(&table.timer);
}

module_init(dtab_flows_init);
module_exit(dtab_flows_exit);

MODULE_DESCRIPTION("Example of a table of flows and a Bloom filter, whose salts change");
MODULE_LICENSE("Dual MIT/GPL");
