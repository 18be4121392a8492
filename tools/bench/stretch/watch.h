/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Sees the stretches of vector code that the kernel could not preempt. Link with
 * --wrap for each function that is wrapped here, and include this once. The includer
 * defines watch_meter(), a running count of whatever it measures stretches in.
 */
#ifndef _DTAB_BENCH_WATCH_H
#define _DTAB_BENCH_WATCH_H

#include <stdlib.h>
#include <dtab/dtab.h>

#include "core/function.h"

#define WATCH_KEYS	4096
#define WATCH_STRETCHES	4096

static u64 watch_meter(void);

/* The length of each stretch of the last batch. */
static u64 stretch_length[WATCH_STRETCHES];
static size_t stretches;

typeof(dtab_vector_begin) __wrap_dtab_vector_begin;
typeof(dtab_vector_end) __wrap_dtab_vector_end;
typeof(dtab_cpu_has) __real_dtab_cpu_has, __wrap_dtab_cpu_has;

/* As in the kernel, which leaves AVX-512 alone. */
bool __wrap_dtab_cpu_has(enum dtab_feature feature)
{
	return feature != DTAB_IFMA && feature != DTAB_CLMUL512 && __real_dtab_cpu_has(feature);
}

static u64 began;

bool __wrap_dtab_vector_begin(struct dtab_stretch *s)
{
	began = watch_meter();
	return true;
}

void __wrap_dtab_vector_end(struct dtab_stretch *s)
{
	if (stretches == WATCH_STRETCHES)
		abort();
	stretch_length[stretches++] = watch_meter() - began;
}

/* Hashes @n <= WATCH_KEYS scattered keys, and ends the program if a hash is wrong. */
static void watch_batch(const struct dtab *fn, size_t n)
{
	static u64 keys[WATCH_KEYS], hashes[WATCH_KEYS];
	const struct dtab_info *info = dtab_describe(fn);
	static u64 key;
	size_t i;

	for (i = 0; i < n; i++)
		dtab_put(keys, i, info->key_bits, key += 0x9e3779b97f4a7c15ULL);
	stretches = 0;
	dtab_eval_array(fn, keys, info->key_bits / 8, hashes, info->hash_bits / 8, n);
	for (i = 0; i < n; i += n / 8 | 1) {
		if (dtab_get(hashes, i, info->hash_bits) !=
		    dtab_core_reference(fn, dtab_get(keys, i, info->key_bits)))
			abort();
	}
}

#endif /* _DTAB_BENCH_WATCH_H */
