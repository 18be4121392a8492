/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* From a packet to its flow. Each parser returns PARSED, or the packet's fate. */
#ifndef _PARSE_BPF_H
#define _PARSE_BPF_H

#include <linux/if_ether.h>
#include <linux/in.h>
#include <linux/in6.h>
#include <linux/ip.h>
#include <linux/ipv6.h>
#include <bpf/bpf_endian.h>

#include "packet.bpf.h"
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

/* BIG TCP writes a zero for the length, since its packets are too long for the field. */
static __always_inline void end_after(struct cursor *c, __u32 start, __be16 length)
{
	if (!length && (c->merged || c->end > 0xffff))
		return;
	if (start + bpf_ntohs(length) < c->end)
		c->end = start + bpf_ntohs(length);
}

static __always_inline enum fate parse_ports(struct cursor *c, struct dtab_flow *flow)
{
	__be16 ports[2] = {};

	if (dtab_flow_has_ports(flow->protocol) && !take(c, ports, sizeof(ports)))
		return MALFORMED;
	flow->source_port = ports[0];
	flow->dest_port = ports[1];
	return c->at <= c->end ? PARSED : MALFORMED;
}

static __always_inline enum fate parse_ipv4(struct cursor *c, struct dtab_flow *flow)
{
	const __u32 start = c->at;
	struct iphdr ip;

	if (!take(c, &ip, sizeof(ip)) || ip.version != 4 || ip.ihl < 5)
		return MALFORMED;
	if (ip.frag_off & bpf_htons(IPV4_OFFSET))
		return FRAGMENT;
	c->at = start + 4 * ip.ihl;
	end_after(c, start, ip.tot_len);
	dtab_flow_ipv4(flow->source, ip.saddr);
	dtab_flow_ipv4(flow->dest, ip.daddr);
	flow->protocol = ip.protocol;
	return parse_ports(c, flow);
}

static __always_inline int is_extension(__u8 protocol)
{
	return protocol == IPPROTO_HOPOPTS || protocol == IPPROTO_ROUTING ||
	       protocol == IPPROTO_FRAGMENT || protocol == IPPROTO_DSTOPTS ||
	       protocol == IPPROTO_AH;
}

static __always_inline enum fate parse_ipv6(struct cursor *c, struct dtab_flow *flow)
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
		/* Both lengths leave out the first 8 bytes, but their units differ. */
		if (flow->protocol == IPPROTO_AH)
			c->at += 4 * extension.length;
		else if (flow->protocol != IPPROTO_FRAGMENT)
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

/*
 * Moves from the start of an Ethernet frame to its payload, and returns whether it got
 * there. The kernel has already taken @stripped tags out, and they count towards the limit.
 */
static __always_inline int skip_ethernet(struct cursor *c, int stripped, __be16 *type)
{
	c->at = 2 * ETH_ALEN;
	for (int tags = 0; tags <= MAX_TAGS && take(c, type, sizeof(*type)); tags++) {
		if (!is_tag(*type))
			return tags + stripped <= MAX_TAGS;
		c->at += VLAN_ID_BYTES;
	}
	return 0;
}

/* The cursor is at a payload with this EtherType. */
static __always_inline enum fate parse(struct cursor *c, __be16 type, struct dtab_flow *flow)
{
	if (type == bpf_htons(ETH_P_IP))
		return parse_ipv4(c, flow);
	if (type == bpf_htons(ETH_P_IPV6))
		return parse_ipv6(c, flow);
	return NOT_IP;
}

#endif /* _PARSE_BPF_H */
