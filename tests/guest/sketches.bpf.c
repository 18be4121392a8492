// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The programs of test_sketches.c. */
#include <dtab/sketch_bpf.h>

#include "sketches.h"

struct dtab_bpf_sketch distinct SEC(".maps");
struct dtab_bpf_sketch counts_with_a_long_name SEC(".maps");
struct feed feed;

SEC("xdp")
int numbers(struct xdp_md *ctx)
{
	const __u64 key = feed.next % feed.period;

	dtab_bpf_distinct_add(&distinct, key);
	dtab_bpf_counts_add(&counts_with_a_long_name, key, feed.weight);
	feed.next++;
	return XDP_PASS;
}

SEC("tc")
int strings(struct __sk_buff *skb)
{
	const __u64 key = feed.next++ % feed.period;
	__u64 words[] = WORDS_OF(key);

	dtab_bpf_distinct_add_bytes(&distinct, words, LENGTH_OF(key));
	dtab_bpf_counts_add_bytes(&counts_with_a_long_name, words, LENGTH_OF(key), feed.weight);
	return 0;
}

/* No keys could be found whose hashes make the longest paths. */
SEC("xdp")
int chosen_hash(struct xdp_md *ctx)
{
	struct dtab_map_head *head = dtab_map_head(&distinct, DTAB_MAP_DISTINCT);

	if (head)
		dtab_map_offer(&distinct, head, feed.hash);
	return XDP_PASS;
}

/* Nor can four interrupts be aimed at one counter. This is for a sketch of two counters. */
SEC("xdp")
int forced(struct xdp_md *ctx)
{
	struct dtab_map_update u = { &counts_with_a_long_name };
	union dtab_map_page *page;

	u.head = dtab_map_head(u.map, DTAB_MAP_COUNTS);
	page = u.head ? dtab_map_page(&u, 0) : NULL;
	if (page)
		dtab_map_force(u.head, &page->counters[feed.hash & 1], feed.weight);
	return XDP_PASS;
}

/* A timer's interrupt runs this in the middle of the others. */
SEC("?perf_event")
int interrupt(void *ctx)
{
	dtab_bpf_distinct_add(&distinct, 0);
	dtab_bpf_counts_add(&counts_with_a_long_name, 0, 1);
	feed.interruptions++;
	return 0;
}

char _license[] SEC("license") = "Dual MIT/GPL";
