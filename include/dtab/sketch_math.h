/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The arithmetic that all sketches share, in BPF and elsewhere. A later release may change it. */
#ifndef _DTAB_SKETCH_MATH_H
#define _DTAB_SKETCH_MATH_H

#ifndef __VMLINUX_H__
#include <linux/types.h>
#endif

/* A hash as the sketch of distinct keys orders it, which is the order of dtab_sampled(). */
static inline __u64 dtab_swap(__u64 hash)
{
	return hash << 32 | hash >> 32;
}

/* A counter stops at 2^64 - 1. */
static inline __u64 dtab_add_or_stop(__u64 a, __u64 b)
{
	return a + b < a ? ~0ULL : a + b;
}

#endif /* _DTAB_SKETCH_MATH_H */
