/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * How a sketch lies in a per-CPU array. Only <dtab/sketch_bpf.h> and
 * <dtab/sketch_libbpf.h> use this, and a later release may change it.
 *
 * A per-CPU value holds at most 32 KiB, so a sketch is cut into pages. Page 0 is
 * the head, and the others hold the nodes or the counters, in order.
 */
#ifndef _DTAB_SKETCH_MAP_H
#define _DTAB_SKETCH_MAP_H

#include <dtab/sketch_math.h>

/* A new layout takes new numbers, so that a program and a loader of two releases refuse. */
#define DTAB_MAP_DISTINCT	0xd7ab0101U
#define DTAB_MAP_COUNTS		0xd7ab0102U

#define DTAB_MAP_NODES		256
#define DTAB_MAP_COUNTERS	512

/* The children are numbers of nodes, or 0 for none. Node 0 has the root as its child 0. */
struct dtab_map_node {
	__u64 inverse;		/* ~swap(hash), so that a node of zeros is empty */
	__u32 child[2];
};

struct dtab_map_head {
	/* The loader sets these, alike for every CPU. */
	__u64 fingerprint;
	__u32 layout, slot, k, size, rows, width_bits;

	/* Updates that were lost, by cause. */
	__u64 unhashed, nested, misplaced;

	/* The rest is for distinct keys. No value from @ceiling up is wanted. */
	__u64 ceiling, busy;
	__u32 held;

	/*
	 * The state of a walk, which belongs to whoever set @busy. It is not on the
	 * stack, because the verifier of Linux 6.1 takes what the first round of a
	 * bpf_loop() finds there for a constant.
	 */
	__u32 at, side, carried, orphan[2], found;
};

union dtab_map_page {
	struct dtab_map_head head;
	struct dtab_map_node nodes[DTAB_MAP_NODES];
	__u64 counters[DTAB_MAP_COUNTERS];
};

#endif /* _DTAB_SKETCH_MAP_H */
