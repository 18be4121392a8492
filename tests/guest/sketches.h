/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What the tests of BPF sketches and their programs share. */
#ifndef _SKETCHES_H
#define _SKETCHES_H

#include <linux/types.h>

#define MAX_LENGTH	31

/* A run adds the key @next % @period to both sketches, and advances @next. */
struct feed {
	__u64 next, period, weight;
	__u64 hash;		/* for the program that takes no key */
	__u64 interruptions;
};

/* Each run takes the key @next, and counts whether another run began before it ended. */
struct race {
	__u64 next, preempted;
};

/* As a string, a key is the first bytes of these words. */
#define WORDS_OF(key)	{ (key), 1, 2, 3 }
#define LENGTH_OF(key)	((key) & MAX_LENGTH)

#endif
