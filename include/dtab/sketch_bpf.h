/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The sketches of <dtab/sketch.h>, for BPF programs to fill. One that uses
 * "vmlinux.h" includes that first. The loader sets each sketch up, and reads it,
 * by <dtab/sketch_libbpf.h>.
 *
 * Each CPU has its own copy. An update never waits, and takes a bounded time.
 * One that cannot be made is counted in the map, and the reader then refuses the
 * sketch. So a program has no errors to handle.
 *
 * A sketch of distinct keys keeps the smallest values, where a value is a hash with
 * its halves swapped. They are in a binary trie that is also a heap: the path to a
 * node spells the first bits of its value, and each node has the largest value of
 * its subtree. An update rearranges links, and moves no value. It overwrites only
 * the largest value, with a smaller one. That lets a reader do without a lock.
 */
#ifndef _DTAB_SKETCH_BPF_H
#define _DTAB_SKETCH_BPF_H

#ifndef __VMLINUX_H__
#include <linux/bpf.h>
#endif
#include <dtab/bpf.h>
#include <dtab/sketch_map.h>

/**
 * struct dtab_bpf_sketch - the map of one sketch, of either kind, in a BPF program
 *
 * Define it as a global variable in SEC(".maps"). Its kind, size and slot come
 * from dtab_bpf_distinct_setup() or dtab_bpf_counts_setup() in the loader.
 */
struct dtab_bpf_sketch {
	/* private: libbpf reads these */
	__uint(type, BPF_MAP_TYPE_PERCPU_ARRAY);
	__uint(max_entries, 1);
	__uint(key_size, sizeof(__u32));
	__uint(value_size, sizeof(union dtab_map_page));
};

/*
 * Linux has these from 6.10 on, for every type of program. They are weak, so on an
 * older kernel their address is 0 and the verifier drops the calls. The test for
 * that is written out, because libbpf 1.1 has no bpf_ksym_exists().
 *
 * Between the two, the verifier allows no call that may sleep, and at first it
 * allowed no global function. So everything here is static.
 *
 * Counts do without them. For a loader that lacks CAP_PERFMON the verifier also
 * follows branches that are never taken, and would refuse the program.
 */
void bpf_preempt_disable(void) __weak __ksym;
void bpf_preempt_enable(void) __weak __ksym;

static __always_inline void dtab_map_preempt_disable(void)
{
	if (bpf_preempt_disable)
		bpf_preempt_disable();
}

static __always_inline void dtab_map_preempt_enable(void)
{
	if (bpf_preempt_enable)
		bpf_preempt_enable();
}

/* The longest path has a node for each bit of a value, and the root. */
#define DTAB_MAP_DEPTH		65
/* A try fails only if another update changes the same counter within a few instructions. */
#define DTAB_MAP_TRIES		4

/* The argument of the bpf_loop() callbacks below. Each returns 1 to end its loop. */
struct dtab_map_update {
	struct dtab_bpf_sketch *map;
	struct dtab_map_head *head;
	__u64 value, weight;
};

/* Returns NULL if the map was set up for the other kind, or not at all. */
static __always_inline struct dtab_map_head *dtab_map_head(struct dtab_bpf_sketch *map,
							   __u32 layout)
{
	const __u32 zero = 0;
	struct dtab_map_head *head = bpf_map_lookup_elem(map, &zero);

	if (!head || head->layout == layout)
		return head;
	__sync_fetch_and_add(&head->misplaced, 1);
	return NULL;
}

static __always_inline union dtab_map_page *dtab_map_page(const struct dtab_map_update *u,
							  __u32 number)
{
	const __u32 key = number + 1;
	union dtab_map_page *page = bpf_map_lookup_elem(u->map, &key);

	if (!page)
		__sync_fetch_and_add(&u->head->misplaced, 1);
	return page;
}

static __always_inline struct dtab_map_node *dtab_map_node(const struct dtab_map_update *u,
							   __u32 number)
{
	union dtab_map_page *page = dtab_map_page(u, number / DTAB_MAP_NODES);

	return page ? &page->nodes[number % DTAB_MAP_NODES] : NULL;
}

static __always_inline __u32 dtab_map_side(__u64 value, __u32 depth)
{
	return value << (depth & 63) >> 63;
}

/* Looks at the node @at, on the one path where the value can be. */
static inline long dtab_map_find(__u32 depth, const struct dtab_map_update *u)
{
	struct dtab_map_head *head = u->head;
	const struct dtab_map_node *node = dtab_map_node(u, head->at);

	if (!node)
		return 1;
	head->found = ~node->inverse == u->value;
	if (~node->inverse <= u->value)
		return 1;
	head->at = node->child[dtab_map_side(u->value, depth)];
	if (!head->at)
		return 1;
	return 0;
}

/* The child @side of the node @at is gone. The larger of its orphans takes its place. */
static inline long dtab_map_fill_hole(__u32 depth, const struct dtab_map_update *u)
{
	struct dtab_map_head *head = u->head;
	const __u32 first = head->orphan[0], second = head->orphan[1];
	const __u32 heir = second ? second : first;
	struct dtab_map_node *node = dtab_map_node(u, head->at);

	(void)depth;
	if (!node)
		return 1;
	node->child[head->side & 1] = heir;
	node = heir ? dtab_map_node(u, heir) : NULL;
	if (!node)
		return 1;
	head->orphan[0] = node->child[0];
	head->orphan[1] = node->child[1];
	node->child[0] = second ? first : 0;
	node->child[1] = 0;
	head->at = heir;
	head->side = second ? 1 : 0;
	return 0;
}

/*
 * Compares the node @carried with the child @side of the node @at. The larger one
 * becomes that child, and the smaller one is carried a level further down.
 */
static inline long dtab_map_sink(__u32 depth, const struct dtab_map_update *u)
{
	struct dtab_map_head *head = u->head;
	struct dtab_map_node *parent = dtab_map_node(u, head->at), *carried, *there;
	__u32 *link;

	carried = dtab_map_node(u, head->carried);
	if (!parent || !carried)
		return 1;
	link = &parent->child[head->side & 1];
	if (!*link) {
		carried->child[0] = 0;
		carried->child[1] = 0;
		*link = head->carried;
		return 1;
	}
	there = dtab_map_node(u, *link);
	if (!there)
		return 1;
	if (~carried->inverse > ~there->inverse) {
		const __u32 displaced = *link;

		carried->child[0] = there->child[0];
		carried->child[1] = there->child[1];
		*link = head->carried;
		head->carried = displaced;
		carried = there;
	}
	head->at = *link;
	head->side = dtab_map_side(~carried->inverse, depth);
	return 0;
}

static __always_inline void dtab_map_walk(struct dtab_map_update *u, __u32 from, void *round)
{
	u->head->at = from;
	u->head->side = 0;
	bpf_loop(DTAB_MAP_DEPTH, round, u, 0);
}

/* The caller has set @busy, and seen since then that the value is below the ceiling. */
static __always_inline void dtab_map_keep(struct dtab_map_update *u)
{
	struct dtab_map_node *top = dtab_map_node(u, 0), *node;
	struct dtab_map_head *head = u->head;

	if (!top)
		return;
	/* In an empty sketch this looks at node 0, which is empty and has no children. */
	dtab_map_walk(u, top->child[0], dtab_map_find);
	if (head->found)
		return;

	/* The newcomer gets a fresh node, or else that of the largest value. */
	head->carried = head->held < head->size ? head->held + 1 : top->child[0];
	node = dtab_map_node(u, head->carried);
	if (!node)
		return;
	if (head->held < head->size) {
		head->held++;
	} else {
		head->orphan[0] = node->child[0];
		head->orphan[1] = node->child[1];
		dtab_map_walk(u, 0, dtab_map_fill_hole);
	}
	*(volatile __u64 *)&node->inverse = ~u->value;
	dtab_map_walk(u, 0, dtab_map_sink);

	node = dtab_map_node(u, top->child[0]);
	if (node && head->held == head->size)
		head->ceiling = ~node->inverse;
}

static __always_inline void dtab_map_offer(struct dtab_bpf_sketch *map, struct dtab_map_head *head,
					   __u64 hash)
{
	struct dtab_map_update u = { map, head, dtab_swap(hash), 0 };

	if (dtab_hash_failed(hash)) {
		__sync_fetch_and_add(&head->unhashed, 1);
		return;
	}
	/* The ceiling only falls, so this needs no lock. Most keys of a full sketch end here. */
	if (u.value >= head->ceiling)
		return;
	dtab_map_preempt_disable();
	if (__sync_lock_test_and_set(&head->busy, 1)) {
		/* This update has interrupted the holder, so waiting would be for ever. */
		__sync_fetch_and_add(&head->nested, 1);
	} else {
		if (u.value < head->ceiling)
			dtab_map_keep(&u);
		/* Only this CPU writes here, so only the compiler could reorder the release. */
		__asm__ __volatile__("" : : : "memory");
		head->busy = 0;
	}
	dtab_map_preempt_enable();
}

/*
 * For an update whose tries were all interrupted. An atomic addition cannot fail,
 * but it can wrap, and no reader may take the result for a count. So the update
 * is recorded as lost first, and that is taken back if the counter did not wrap.
 * A read in between reports a loss, and the next read does not.
 */
static __always_inline void dtab_map_force(struct dtab_map_head *head, __u64 *counter, __u64 weight)
{
	__sync_fetch_and_add(&head->nested, 1);
	if (__sync_fetch_and_add(counter, weight) <= ~weight)
		__sync_fetch_and_add(&head->nested, -1);
}

/* A counter is replaced atomically, so updates may nest and no reader sees it wrap. */
static inline long dtab_map_count_row(__u32 row, const struct dtab_map_update *u)
{
	const __u32 bits = u->head->width_bits & 31;
	const __u32 number = row << bits | (u->value >> (row * bits & 63) & ((1U << bits) - 1));
	union dtab_map_page *page = dtab_map_page(u, number / DTAB_MAP_COUNTERS);
	__u64 *counter, old;

	if (!page)
		return 1;
	counter = &page->counters[number % DTAB_MAP_COUNTERS];
#pragma unroll
	for (int i = 0; i < DTAB_MAP_TRIES; i++) {
		old = *counter;
		if (__sync_val_compare_and_swap(counter, old,
						dtab_add_or_stop(old, u->weight)) == old)
			return 0;
	}
	dtab_map_force(u->head, counter, u->weight);
	return 0;
}

static __always_inline void dtab_map_count(struct dtab_bpf_sketch *map, struct dtab_map_head *head,
					   __u64 hash, __u64 weight)
{
	struct dtab_map_update u = { map, head, hash, weight };

	if (dtab_hash_failed(hash))
		__sync_fetch_and_add(&head->unhashed, 1);
	else
		bpf_loop(head->rows, dtab_map_count_row, &u, 0);
}

/**
 * dtab_bpf_distinct_add() - add a number to a sketch of distinct keys, in a BPF program
 * @sketch: a map that dtab_bpf_distinct_setup() has set up
 * @key: the key. An address needs bpf_ntohl() to agree with the dtab command.
 *
 * Besides the hash, this takes at most 195 steps, whatever the size and the keys.
 *
 * The key is lost if hashing fails, as it does while the slot is empty. It may also
 * be lost if this call runs in the middle of another on the same sketch and CPU.
 * That takes an interrupt, a tracing program or, before Linux 6.10, preemption.
 * Either loss makes dtab_bpf_distinct_read() refuse.
 */
static inline void dtab_bpf_distinct_add(struct dtab_bpf_sketch *sketch, __u64 key)
{
	struct dtab_map_head *head = dtab_map_head(sketch, DTAB_MAP_DISTINCT);

	if (head)
		dtab_map_offer(sketch, head, bpf_dtab_slot_hash(head->slot, key));
}

/**
 * dtab_bpf_distinct_add_bytes() - as dtab_bpf_distinct_add(), for a byte string
 * @sketch: a map that dtab_bpf_distinct_setup() has set up
 * @data: the string, in a packet, on the stack or in a writable map value
 * @len: its length, for which the verifier must know a bound
 */
static inline void dtab_bpf_distinct_add_bytes(struct dtab_bpf_sketch *sketch, const void *data,
					       __u32 len)
{
	struct dtab_map_head *head = dtab_map_head(sketch, DTAB_MAP_DISTINCT);

	if (head)
		dtab_map_offer(sketch, head, bpf_dtab_slot_hash_bytes(head->slot, data, len));
}

/**
 * dtab_bpf_counts_add() - add to the count of a number, in a BPF program
 * @sketch: a map that dtab_bpf_counts_setup() has set up
 * @key: the key. An address needs bpf_ntohl() to agree with the dtab command.
 * @weight: how much to add. A counter stops at 2^64 - 1.
 *
 * The weight is lost if hashing fails, as it does while the slot is empty. Calls may
 * interrupt and preempt each other. That loses nothing, unless a call is interrupted
 * four times running at a counter that it then overflows. Either loss makes
 * dtab_bpf_counts_read() refuse.
 */
static inline void dtab_bpf_counts_add(struct dtab_bpf_sketch *sketch, __u64 key, __u64 weight)
{
	struct dtab_map_head *head = dtab_map_head(sketch, DTAB_MAP_COUNTS);

	if (head)
		dtab_map_count(sketch, head, bpf_dtab_slot_hash(head->slot, key), weight);
}

/**
 * dtab_bpf_counts_add_bytes() - as dtab_bpf_counts_add(), for a byte string
 * @sketch: a map that dtab_bpf_counts_setup() has set up
 * @data: the string, in a packet, on the stack or in a writable map value
 * @len: its length, for which the verifier must know a bound
 * @weight: how much to add
 */
static inline void dtab_bpf_counts_add_bytes(struct dtab_bpf_sketch *sketch, const void *data,
					     __u32 len, __u64 weight)
{
	struct dtab_map_head *head = dtab_map_head(sketch, DTAB_MAP_COUNTS);

	if (head)
		dtab_map_count(sketch, head, bpf_dtab_slot_hash_bytes(head->slot, data, len),
			       weight);
}

#endif /* _DTAB_SKETCH_BPF_H */
