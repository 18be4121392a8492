/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* dtab_probe.ko: a consumer of the kernel API, which guest tests drive by ioctl. */
#ifndef _DTAB_PROBE_H
#define _DTAB_PROBE_H

#include <linux/ioctl.h>
#include <dtab/types.h>

#define PROBE_PATH	"/dev/dtab_probe"
#define PROBE_KEYS	24

/*
 * Hashes @keys with the exported function for @exported_bits or, if that is
 * zero, with a new one from @params. @bytes is the hash of @keys as a string.
 * Only the exported function fills @bytes_batch, which is the same from a batch.
 */
struct probe_hash {
	struct dtab_params params;
	__u64 exported_bits;
	__u64 keys[PROBE_KEYS], single[PROBE_KEYS], batch[PROBE_KEYS], bytes, bytes_batch;
};

#define PROBE_MAX_HELD	4000

/* Destroys the functions that the probe holds, and makes @count new ones. */
struct probe_hold {
	struct dtab_params params;
	__u64 count;
};

enum probe_context { PROBE_PROCESS, PROBE_FPU, PROBE_SOFTIRQ, PROBE_HARDIRQ, PROBE_NMI,
		     PROBE_CONTEXTS };

/* What all storms have done since the probe was loaded. */
struct probe_tally {
	__u64 runs[PROBE_CONTEXTS];
	__u64 keys, wrong;
};

/* Sixteen secret bytes, inverted, so that looking for them makes no copy. */
struct probe_needle {
	__u64 inverted[2];
};

#define PROBE_NEEDLES	3

/* The start and the end of a function's own tables, and its key for strings. */
struct probe_secrets {
	struct dtab_params params;
	struct probe_needle needles[PROBE_NEEDLES];
};

#define PROBE_HASH	_IOWR('p', 1, struct probe_hash)
/* Hashes for so many rounds, and interrupts the next CPU to make it hash too. */
#define PROBE_STORM	_IO('p', 2)
#define PROBE_TALLY	_IOR('p', 3, struct probe_tally)
#define PROBE_SECRETS	_IOWR('p', 4, struct probe_secrets)
/* Returns how often the needle occurs in RAM, free or not. */
#define PROBE_SCAN	_IOW('p', 5, struct probe_needle)
/* Makes that CPU hash from a hard interrupt, and then from a softirq. */
#define PROBE_POKE	_IO('p', 6)
#define PROBE_HOLD	_IOW('p', 7, struct probe_hold)

#ifdef __KERNEL__
int probe_storm_init(void);
void probe_storm_exit(void);
int probe_storm(unsigned long rounds);
int probe_poke(unsigned long cpu);
int probe_tally(struct probe_tally __user *arg);
int probe_secrets(struct probe_secrets __user *arg);
int probe_scan(const struct probe_needle __user *arg);
#endif

#endif /* _DTAB_PROBE_H */
