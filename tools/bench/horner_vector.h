/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Horner's rule modulo 2^61 - 1 with a key in each lane, for any vector width.
 * The including file defines:
 *
 *	NAME, TARGET	the function, and the instruction set that it needs
 *	LANES		64-bit lanes in a vector
 *	MUL(a, b)	the products of the lanes' low halves
 *	JOIN(lo, hi)	the low halves of lo with the high halves of hi
 */
#include <linux/string.h>

#include "horner.h"

/* Vectors in flight, to hide a step's latency. */
#define WAYS		8

#define __target	__attribute__((__target__(TARGET)))

/* The compilers' vectors cannot be declared without a typedef. */
typedef u64 wide_t __attribute__((__vector_size__(8 * LANES)));
typedef u32 narrow_t __attribute__((__vector_size__(4 * LANES)));

/* The product is (u32)low + high * 2^32. The value stays below 2^63. */
static __always_inline __target wide_t step(wide_t h, wide_t x, u64 a)
{
	wide_t low = (wide_t)MUL(h, x);
	wide_t high = (wide_t)MUL(h >> 32, x) + (low >> 32);

	return ((wide_t)JOIN(low, high << 32) & P61) + ((high >> 29) + a);
}

static __always_inline __target wide_t widen(const u32 *keys)
{
	narrow_t numbers;

	memcpy(&numbers, keys, sizeof(numbers));
	return __builtin_convertvector(numbers, wide_t);
}

static __always_inline __target void finish(wide_t h, u32 *hashes)
{
	wide_t folded = (h & P61) + (h >> 61);
	narrow_t numbers = __builtin_convertvector(folded + ((folded + 1) >> 61), narrow_t);

	memcpy(hashes, &numbers, sizeof(numbers));
}

static __always_inline __target void group(const u64 *a, u32 k, const u32 *keys, u32 *hashes)
{
	wide_t h[WAYS], x[WAYS];
	u32 w;

	DTAB_UNROLL()
	for (w = 0; w < WAYS; w++)
		x[w] = widen(keys + w * LANES);
	DTAB_UNROLL()
	for (w = 0; w < WAYS; w++)
		h[w] = (wide_t){} + a[k - 1];
	for (k--; k; k--) {
		DTAB_UNROLL()
		for (w = 0; w < WAYS; w++)
			h[w] = step(h[w], x[w], a[k - 1]);
	}
	DTAB_UNROLL()
	for (w = 0; w < WAYS; w++)
		finish(h[w], hashes + w * LANES);
}

__target void NAME(const u64 *a, u32 k, const u32 *keys, u32 *hashes, size_t n)
{
	size_t i;

	for (i = 0; i + WAYS * LANES <= n; i += WAYS * LANES)
		group(a, k, keys + i, hashes + i);
	horner61_batch(a, k, keys + i, hashes + i, n - i);
}
