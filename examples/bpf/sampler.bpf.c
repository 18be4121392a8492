// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Counts every packet of the IPv4 TCP and UDP flows whose hash is small, and
 * no other. Any 100 flows are chosen independently, whatever their addresses.
 */
#include <linux/bpf.h>
#include <linux/if_ether.h>
#include <linux/in.h>
#include <linux/ip.h>
#include <bpf/bpf_endian.h>
#include <dtab/bpf.h>

#include "sampler.h"

#define FRAGMENT_OFFSET	0x1fff

/* The reader sets the first, and reports the second. */
__u64 threshold, lost_packets;

struct {
	__uint(type, BPF_MAP_TYPE_HASH);
	__uint(max_entries, MAX_FLOWS);
	__type(key, struct flow);
	__type(value, __u64);
} packets SEC(".maps");

SEC("xdp")
int sample(struct xdp_md *ctx)
{
	void *end = (void *)(long)ctx->data_end;
	struct ethhdr *eth = (void *)(long)ctx->data;
	struct iphdr *ip = (void *)(eth + 1);
	__u64 zero = 0, *count;
	struct flow flow;
	__be16 *ports;

	if ((void *)(ip + 1) > end || eth->h_proto != bpf_htons(ETH_P_IP))
		return XDP_PASS;
	if (ip->protocol != IPPROTO_TCP && ip->protocol != IPPROTO_UDP)
		return XDP_PASS;
	ports = (void *)ip + 4 * ip->ihl;
	if (ip->ihl < 5 || ip->frag_off & bpf_htons(FRAGMENT_OFFSET) || (void *)(ports + 2) > end)
		return XDP_PASS;

	flow = (struct flow){ ip->saddr, ip->daddr, ports[0], ports[1], ip->protocol };
	if (bpf_dtab_hash_bytes(&flow, sizeof(flow)) > threshold)
		return XDP_PASS;

	count = bpf_map_lookup_elem(&packets, &flow);
	if (!count) {
		bpf_map_update_elem(&packets, &flow, &zero, BPF_NOEXIST);
		count = bpf_map_lookup_elem(&packets, &flow);
	}
	__sync_fetch_and_add(count ?: &lost_packets, 1);
	return XDP_PASS;
}

/* Only a program under a GPL-compatible licence may call kfuncs. */
char _license[] SEC("license") = "Dual MIT/GPL";
