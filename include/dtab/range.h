/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * From a hash to a bucket or a sample, the same in a module, a BPF program, a
 * program and the dtab command. A BPF program that uses "vmlinux.h" includes that first.
 *
 * Buckets follow the high half of a hash and samples the low half, so one
 * function can do both. But if a sample at rate R goes into B buckets, a bucket's
 * expected size can be off by a share of up to about (1/R + B) / 2^(bits/2).
 * So with 32-bit hashes, a low rate or many buckets need a second function.
 *
 * To sample a sample or shard a shard, always take another seed.
 */
#ifndef _DTAB_RANGE_H
#define _DTAB_RANGE_H

#ifndef __VMLINUX_H__
#include <linux/types.h>
#endif

/* The rate that keeps every key. No fraction below 1 rounds to it. */
#define DTAB_RATE_ALL	0xffffffffffffffffULL

/**
 * dtab_bucket() - the bucket of a hash
 * @hash: the hash
 * @bits: its width, 32 or 64
 * @buckets: how many there are. Twice as many split each in two.
 *
 * Unless @buckets is a power of two, some buckets get one more hash than others.
 * That matters when @buckets comes near 2^@bits.
 *
 * Return: floor(@hash * @buckets / 2^@bits).
 */
static inline __u32 dtab_bucket(__u64 hash, __u32 bits, __u32 buckets)
{
	__u64 low = (hash & 0xffffffffU) * buckets >> 32;

	return (__u32)(bits == 32 ? low : ((hash >> 32) * buckets + low) >> 32);
}

/**
 * dtab_rate() - an exact fraction, as dtab_sampled() takes it
 * @keep: keep this many keys
 * @of: in so many
 *
 * This is a long division, so call it once and not for each key.
 *
 * Return: floor(2^64 * @keep / @of), or %DTAB_RATE_ALL unless @keep < @of.
 */
static inline __u64 dtab_rate(__u64 keep, __u64 of)
{
	__u64 rate = 0, rest, bit;
	int i;

	if (keep >= of)
		return DTAB_RATE_ALL;
	/* No branch, which would give the BPF verifier 2^64 paths, and no 64-bit division. */
	for (i = 0; i < 64; i++) {
		rest = of - keep;
		bit = ~((~keep & rest) | (~(keep ^ rest) & (keep - rest))) >> 63;
#ifdef __bpf__
		/* If clang sees that this is 0 or 1, it makes a branch of the product. */
		__asm__("" : "+r"(bit));
#endif
		keep += keep - of * bit;
		rate += rate + bit;
	}
	return rate;
}

/**
 * dtab_sampled() - whether a hash is in the sample
 * @hash: the hash
 * @bits: its width, 32 or 64
 * @rate: from dtab_rate(). The sample at a lower rate is a subset.
 *
 * The rate is rounded down to a multiple of 2^-@bits, so a lower one keeps nothing.
 *
 * Return: 1 if @hash with its halves exchanged is below floor(r * 2^@bits) for
 * the fraction r, and else 0.
 */
static inline int dtab_sampled(__u64 hash, __u32 bits, __u64 rate)
{
	if (rate == DTAB_RATE_ALL)
		return 1;
	if (bits == 32)
		return ((hash & 0xffff) << 16 | (hash >> 16 & 0xffff)) < rate >> 32;
	return (hash << 32 | hash >> 32) < rate;
}

#endif /* _DTAB_RANGE_H */
