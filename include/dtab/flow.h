/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The key of a network flow, the same in a module, a BPF program, a program and
 * "dtab sample --flow". A BPF program that uses "vmlinux.h" includes that first.
 *
 * Fill a &struct dtab_flow from the packet, call dtab_flow_both_ways(), and hash
 * the whole structure as a byte string.
 */
#ifndef _DTAB_FLOW_H
#define _DTAB_FLOW_H

#ifndef __VMLINUX_H__
#include <linux/types.h>
#endif

/**
 * struct dtab_flow - 37 bytes, all in network byte order
 * @source: an IPv6 address, or an IPv4 address as ::ffff:a.b.c.d
 * @dest: likewise
 * @source_port: the port
 * @dest_port: likewise
 * @protocol: the IP protocol; for IPv6, the one after the extension headers
 *
 * It is packed, as padding would be hashed too.
 */
struct dtab_flow {
	__u8 source[16];
	__u8 dest[16];
	__be16 source_port;
	__be16 dest_port;
	__u8 protocol;
} __attribute__((__packed__));

/**
 * dtab_flow_ipv4() - set an address of a flow from an IPv4 address
 * @address: &dtab_flow.source or &dtab_flow.dest
 * @ipv4: as it stands in the packet
 */
static inline void dtab_flow_ipv4(__u8 address[16], __be32 ipv4)
{
	__builtin_memset(address, 0, 10);
	__builtin_memset(address + 10, 0xff, 2);
	__builtin_memcpy(address + 12, &ipv4, 4);
}

/**
 * dtab_flow_has_ports() - whether ports are part of a protocol's flows
 * @protocol: an IP protocol
 *
 * Return: 1 for TCP, UDP, DCCP, SCTP and UDP-Lite, and else 0.
 */
static inline int dtab_flow_has_ports(__u8 protocol)
{
	/* No branch, which a mix of TCP and UDP would defeat. */
	const __u64 low = 1ULL << 6 | 1ULL << 17 | 1ULL << 33;

	return ((protocol < 64) & (int)(low >> (protocol & 63))) | (protocol == 132) |
	       (protocol == 136);
}

/**
 * dtab_flow_one_way() - make the key of one direction of a flow
 * @flow: it loses its ports, unless its protocol has any
 */
static inline void dtab_flow_one_way(struct dtab_flow *flow)
{
	if (!dtab_flow_has_ports(flow->protocol)) {
		flow->source_port = 0;
		flow->dest_port = 0;
	}
}

/* Big-endian numbers, by no header that only some of the callers have. */
static inline __u32 __dtab_flow_be16(const void *bytes)
{
	const __u8 *b = (const __u8 *)bytes;

	return (__u32)b[0] << 8 | b[1];
}

static inline __u64 __dtab_flow_be64(const __u8 *b)
{
	return (__u64)b[0] << 56 | (__u64)b[1] << 48 | (__u64)b[2] << 40 | (__u64)b[3] << 32 |
	       (__u64)b[4] << 24 | (__u64)b[5] << 16 | (__u64)b[6] << 8 | b[7];
}

/**
 * dtab_flow_both_ways() - make the key that both directions of a flow share
 * @flow: as for dtab_flow_one_way(). Then the end with the smaller address, or
 *	with equal addresses the smaller port, becomes the source.
 *
 * Return: 1 if the ends have changed places, and else 0.
 */
static inline int dtab_flow_both_ways(struct dtab_flow *flow)
{
	__u64 source = __dtab_flow_be64(flow->source), dest = __dtab_flow_be64(flow->dest);
	__be16 source_port, dest_port;
	__u8 address[16];

	dtab_flow_one_way(flow);
	source_port = flow->source_port;
	dest_port = flow->dest_port;
	if (source == dest) {
		source = __dtab_flow_be64(flow->source + 8);
		dest = __dtab_flow_be64(flow->dest + 8);
	}
	if (source == dest) {
		source = __dtab_flow_be16(&source_port);
		dest = __dtab_flow_be16(&dest_port);
	}
	if (source <= dest)
		return 0;

	__builtin_memcpy(address, flow->source, 16);
	__builtin_memcpy(flow->source, flow->dest, 16);
	__builtin_memcpy(flow->dest, address, 16);
	flow->source_port = dest_port;
	flow->dest_port = source_port;
	return 1;
}

#endif /* _DTAB_FLOW_H */
