// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Counts the distinct IPv4 sources, and the packets from each. It passes all packets on. */
#include <dtab/sketch_bpf.h>

#include "parse.bpf.h"

struct dtab_bpf_sketch distinct SEC(".maps");
struct dtab_bpf_sketch counts SEC(".maps");

static __always_inline int find_ipv4(struct xdp_md *ctx, struct iphdr *ip)
{
	struct cursor c = xdp_cursor(ctx);
	__be16 type;

	return skip_ethernet(&c, 0, &type) && type == bpf_htons(ETH_P_IP) &&
	       take(&c, ip, sizeof(*ip)) && ip->version == 4;
}

SEC("xdp.frags")
int count_sources(struct xdp_md *ctx)
{
	struct iphdr ip;

	if (find_ipv4(ctx, &ip)) {
		/* The dtab command reads the text 192.0.2.1 as this number too. */
		const __u64 key = bpf_ntohl(ip.saddr);

		dtab_bpf_distinct_add(&distinct, key);
		dtab_bpf_counts_add(&counts, key, 1);
	}
	return XDP_PASS;
}

/* Only a program under a GPL-compatible licence may call kfuncs. */
char _license[] SEC("license") = "Dual MIT/GPL";
