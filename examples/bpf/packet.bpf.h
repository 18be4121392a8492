/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * One way to read a packet, for XDP programs and socket filters. Bytes are always
 * copied, because even the headers may lie outside the packet's linear part.
 */
#ifndef _PACKET_BPF_H
#define _PACKET_BPF_H

#include <linux/bpf.h>
#include <bpf/bpf_helpers.h>

/**
 * struct cursor - what is left of a packet
 * @ctx: the program's context
 * @xdp: whether that is XDP's. It is a constant, so each program keeps only its own helper.
 * @merged: whether the packet stands for several, through GSO or GRO
 * @at: the offset of the next header
 * @end: the packet's length. Once the IP header is read, it leaves out Ethernet's padding.
 */
struct cursor {
	void *ctx;
	int xdp, merged;
	__u32 at, end;
};

static __always_inline struct cursor xdp_cursor(struct xdp_md *ctx)
{
	return (struct cursor){ .ctx = ctx, .xdp = 1, .end = bpf_xdp_get_buff_len(ctx) };
}

static __always_inline struct cursor skb_cursor(struct __sk_buff *skb)
{
	return (struct cursor){ .ctx = skb, .merged = skb->gso_size, .end = skb->len };
}

/* Returns whether the bytes could be read. */
static __always_inline int load(const struct cursor *c, __u32 offset, void *to, __u64 size)
{
	return !(c->xdp ? bpf_xdp_load_bytes(c->ctx, offset, to, size) :
			  bpf_skb_load_bytes(c->ctx, offset, to, size));
}

/* Reads the next header, and returns whether all of it was there. */
static __always_inline int take(struct cursor *c, void *header, __u32 size)
{
	c->at += size;
	return c->at <= c->end && load(c, c->at - size, header, size);
}

#endif /* _PACKET_BPF_H */
