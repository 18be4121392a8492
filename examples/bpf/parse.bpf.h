/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * From an Ethernet frame to its flow. Each function returns PARSED, or the packet's fate.
 * Headers are copied, since with a large MTU a driver may leave even those in fragments.
 */
#ifndef _PARSE_BPF_H
#define _PARSE_BPF_H

#include <linux/bpf.h>
#include <linux/if_ether.h>
#include <linux/in.h>
#include <linux/in6.h>
#include <linux/ip.h>
#include <linux/ipv6.h>
#include <bpf/bpf_endian.h>
#include <bpf/bpf_helpers.h>

#include "sampler.h"

#define PARSED		FATES
#define MAX_TAGS	4
#define MAX_EXTENSIONS	6
#define VLAN_ID_BYTES	2

#define IPV4_OFFSET	0x1fff
#define IPV6_OFFSET	0xfff8

/* The least that an IPv6 extension header has. @offset is only a fragment header's. */
struct extension {
	__u8 next, length;
	__be16 offset;
	__be32 rest;
};

/* What is left of a frame. Once the IP header is read, @end leaves out Ethernet's padding. */
struct cursor {
	struct xdp_md *ctx;
	__u32 at, end;
};

static __always_inline int take(struct cursor *c, void *header, __u32 size)
{
	c->at += size;
	return c->at <= c->end && !bpf_xdp_load_bytes(c->ctx, c->at - size, header, size);
}

/* A packet too long for the field has a zero there. */
static __always_inline void end_after(struct cursor *c, __u32 start, __be16 length)
{
	if ((length || c->end <= 0xffff) && start + bpf_ntohs(length) < c->end)
		c->end = start + bpf_ntohs(length);
}

static __always_inline enum fate parse_ports(struct cursor *c, struct flow *flow)
{
	__be16 ports[2] = {};

	switch (flow->protocol) {
	case IPPROTO_TCP:
	case IPPROTO_UDP:
	case IPPROTO_DCCP:
	case IPPROTO_SCTP:
	case IPPROTO_UDPLITE:
		if (!take(c, ports, sizeof(ports)))
			return MALFORMED;
	}
	flow->source_port = ports[0];
	flow->dest_port = ports[1];
	return c->at <= c->end ? PARSED : MALFORMED;
}

static __always_inline enum fate parse_ipv4(struct cursor *c, struct flow *flow)
{
	const __u32 start = c->at;
	struct iphdr ip;

	if (!take(c, &ip, sizeof(ip)) || ip.version != 4 || ip.ihl < 5)
		return MALFORMED;
	if (ip.frag_off & bpf_htons(IPV4_OFFSET))
		return FRAGMENT;
	c->at = start + 4 * ip.ihl;
	end_after(c, start, ip.tot_len);
	flow->source[2] = bpf_htonl(0xffff);
	flow->source[3] = ip.saddr;
	flow->dest[2] = bpf_htonl(0xffff);
	flow->dest[3] = ip.daddr;
	flow->protocol = ip.protocol;
	return parse_ports(c, flow);
}

static __always_inline int is_extension(__u8 protocol)
{
	return protocol == IPPROTO_HOPOPTS || protocol == IPPROTO_ROUTING ||
	       protocol == IPPROTO_FRAGMENT || protocol == IPPROTO_DSTOPTS;
}

static __always_inline enum fate parse_ipv6(struct cursor *c, struct flow *flow)
{
	struct extension extension;
	struct ipv6hdr ip;

	if (!take(c, &ip, sizeof(ip)) || ip.version != 6)
		return MALFORMED;
	end_after(c, c->at, ip.payload_len);
	__builtin_memcpy(flow->source, &ip.saddr, sizeof(flow->source));
	__builtin_memcpy(flow->dest, &ip.daddr, sizeof(flow->dest));
	flow->protocol = ip.nexthdr;
	/* The verifier of Linux 6.1 cannot see that this loop ends. */
#pragma unroll
	for (int i = 0; i < MAX_EXTENSIONS; i++) {
		if (!is_extension(flow->protocol))
			break;
		if (!take(c, &extension, sizeof(extension)))
			return MALFORMED;
		if (flow->protocol != IPPROTO_FRAGMENT)
			c->at += 8 * extension.length;
		else if (extension.offset & bpf_htons(IPV6_OFFSET))
			return FRAGMENT;
		flow->protocol = extension.next;
	}
	return is_extension(flow->protocol) ? MALFORMED : parse_ports(c, flow);
}

static __always_inline int is_tag(__be16 type)
{
	return type == bpf_htons(ETH_P_8021Q) || type == bpf_htons(ETH_P_8021AD) ||
	       type == bpf_htons(ETH_P_QINQ1);
}

/* The frame has @bytes in all, and @flow starts zeroed. */
static __always_inline enum fate parse(struct xdp_md *ctx, __u32 bytes, struct flow *flow)
{
	struct cursor c = { ctx, 2 * ETH_ALEN, bytes };
	__be16 type;

	for (int tags = 0; tags <= MAX_TAGS && take(&c, &type, sizeof(type)); tags++) {
		if (type == bpf_htons(ETH_P_IP))
			return parse_ipv4(&c, flow);
		if (type == bpf_htons(ETH_P_IPV6))
			return parse_ipv6(&c, flow);
		if (!is_tag(type))
			return NOT_IP;
		c.at += VLAN_ID_BYTES;
	}
	return MALFORMED;
}

#endif /* _PARSE_BPF_H */
