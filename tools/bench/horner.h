/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Horner's rule, the paper's baseline, as one would write it for speed. */
#ifndef _DTAB_BENCH_HORNER_H
#define _DTAB_BENCH_HORNER_H

#include "bench.h"

#define P61	DTAB_MASK(61)

/*
 * @a has @k coefficients, lowest first: a word each modulo 2^61 - 1, and two,
 * the low one first, modulo 2^89 - 1.
 */
u32 horner61(const u64 *a, u32 k, u32 x);
u64 horner89(const u64 *a, u32 k, u64 x);
void horner61_batch(const u64 *a, u32 k, const u32 *keys, u32 *hashes, size_t n);
void horner89_batch(const u64 *a, u32 k, const u64 *keys, u64 *hashes, size_t n);

#ifdef __x86_64__
void horner61_avx2(const u64 *a, u32 k, const u32 *keys, u32 *hashes, size_t n);
void horner61_avx512(const u64 *a, u32 k, const u32 *keys, u32 *hashes, size_t n);
#endif

/* The hash from a value below 2^63. */
static __always_inline u32 horner61_finish(u64 h)
{
	h = (h & P61) + (h >> 61);
	return h >= P61 ? h - P61 : h;
}

#endif /* _DTAB_BENCH_HORNER_H */
