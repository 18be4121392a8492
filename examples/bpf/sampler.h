/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What the XDP program and its reader share. */
#ifndef _SAMPLER_H
#define _SAMPLER_H

#include <linux/types.h>

#define MAX_FLOWS	65536

/* Packed, as padding would be hashed too. */
struct flow {
	__be32 source, dest;
	__be16 source_port, dest_port;
	__u8 protocol;
} __attribute__((__packed__));

#endif /* _SAMPLER_H */
