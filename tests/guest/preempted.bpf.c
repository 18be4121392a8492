// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The programs of test_sketch_preemption.c. All of them fill the same two sketches. */
#include <dtab/sketch_bpf.h>

#include "sketches.h"

struct dtab_bpf_sketch distinct SEC(".maps");
struct dtab_bpf_sketch counts SEC(".maps");
struct race race;

static __always_inline int add_next_key(void)
{
	__u64 key = __sync_fetch_and_add(&race.next, 1);

	dtab_bpf_distinct_add(&distinct, key);
	dtab_bpf_distinct_add_bytes(&distinct, &key, sizeof(key));
	dtab_bpf_counts_add(&counts, key, 1);
	dtab_bpf_counts_add_bytes(&counts, &key, sizeof(key), 1);
	if (__sync_fetch_and_add(&race.next, 0) != key + 1)
		__sync_fetch_and_add(&race.preempted, 1);
	return 0;
}

SEC("socket")
int filter(struct __sk_buff *skb)
{
	return add_next_key();
}

SEC("syscall")
int sleepable(void *ctx)
{
	return add_next_key();
}

char _license[] SEC("license") = "Dual MIT/GPL";
