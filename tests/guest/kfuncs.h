/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What test_bpf.c asks of the programs in kfuncs.bpf.c, and their answers. */
#ifndef _KFUNCS_H
#define _KFUNCS_H

#include <dtab/flow.h>

#define MAX_OFFSET	7
#define MAX_LENGTH	4095
#define PACKET_BYTES	64

struct exchange {
	__u64 key, offset, length;
	__u64 hash32, hash64, hash_bytes;
	__u64 bits, buckets, keep, of;
	__u64 bucket, rate, sampled;
	__u8 bytes[MAX_OFFSET + MAX_LENGTH];
	struct dtab_flow flow;
};

#endif /* _KFUNCS_H */
