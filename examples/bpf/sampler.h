/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What the sampler's BPF programs and their reader share. */
#ifndef _SAMPLER_H
#define _SAMPLER_H

#include <linux/types.h>
#include <dtab/flow.h>

/* No more of a packet is copied. libpcap refuses to read a longer record. */
#define MAX_COPIED	262144

/* A VLAN tag, as it stands in a frame. */
struct tag {
	__be16 type, control;
};

/**
 * struct report - a sampled packet
 * @flow: its source is the packet's own source, whichever end came first in the key
 * @bytes: the packet's length, including @tag
 * @tag: a tag that the kernel keeps apart from the frame, or zeros
 * @copied: the length of @data, which is 0 unless &settings.copy is set
 * @time: nanoseconds of CLOCK_BOOTTIME, if &settings.copy is set
 * @data: the start of the packet, without @tag
 */
struct report {
	struct dtab_flow flow;
	__u32 bytes;
	struct tag tag;
	__u32 copied;
	__u64 time;
	__u8 data[];
};

/**
 * struct settings - what the reader sets before it attaches a program
 * @rate: from dtab_rate()
 * @slot: where the function is published
 * @one_way: the two directions of a flow have different keys
 * @bare_ip: packets start at their IP header, and not at an Ethernet header
 * @copy: reports carry the packet itself
 */
struct settings {
	__u64 rate;
	__u32 slot;
	__u8 one_way, bare_ip, copy;
};

/* Each packet is counted under one of these. */
enum fate {
	SAMPLED,
	NOT_SAMPLED,
	NOT_IP,
	FRAGMENT,	/* one after the first, which has the ports */
	MALFORMED,	/* or it has more tags or extension headers than are read */
	NO_FUNCTION,	/* the slot is empty, or its function takes no byte strings */
	LOST,		/* sampled, but the reader is too far behind or the bytes are unreadable */
	FATES
};

#endif /* _SAMPLER_H */
