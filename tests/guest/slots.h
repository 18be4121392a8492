/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What test_slots.c asks of the programs in slots.bpf.c, and their answers. */
#ifndef _SLOTS_H
#define _SLOTS_H

#include <linux/types.h>

#define MAX_LENGTH	1023
#define RACE_SLOT	7
#define RACE_BYTES	300
#define RIVALS		4

#define PACKET_KEY_BYTES	40

/* A function that may be in RACE_SLOT, and how often a program has met it. */
struct rival {
	__u64 hash, hash_bytes, met;
};

struct exchange {
	__u64 slot, key, length;
	__u64 hash, hash_bytes;
	__s64 err, err_bytes, bits;
	/* Of the kfuncs that return their hash, and of dtab_hash_failed(). */
	__u64 result, result_bytes, failed, key_failed;
	struct rival rivals[RIVALS];
	__u64 empty, torn, two_widths;
	__u8 bytes[MAX_LENGTH];
};

#endif /* _SLOTS_H */
