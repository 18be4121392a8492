// SPDX-License-Identifier: GPL-2.0 OR MIT
/* For test_sketch_token.c. A token does not find a module's kfuncs, so this makes up hashes. */
#define DTAB_BPF_WEAK
#include <dtab/sketch_bpf.h>

struct dtab_bpf_sketch distinct SEC(".maps");
struct dtab_bpf_sketch counts SEC(".maps");
__u64 next;

SEC("xdp")
int add(struct xdp_md *ctx)
{
	struct dtab_map_head *head = dtab_map_head(&distinct, DTAB_MAP_DISTINCT);

	if (head)
		dtab_map_offer(&distinct, head, next++);
	if (bpf_ksym_exists(bpf_dtab_hash64))
		next = bpf_dtab_hash64(next);
	return bpf_ksym_exists(bpf_dtab_hash64) ? XDP_DROP : XDP_PASS;
}

SEC("xdp")
int count(struct xdp_md *ctx)
{
	struct dtab_map_head *head = dtab_map_head(&counts, DTAB_MAP_COUNTS);

	if (head)
		dtab_map_count(&counts, head, next++, 1);
	return XDP_PASS;
}

char _license[] SEC("license") = "Dual MIT/GPL";
