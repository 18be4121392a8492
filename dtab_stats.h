/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Exact per-CPU counters, which may be raised from any context. */
#ifndef _DTAB_STATS_H
#define _DTAB_STATS_H

#include <linux/percpu.h>
#include <asm/local64.h>

enum dtab_counter {
	DTAB_KERNEL_KEYS,
	DTAB_DEVICE_KEYS,
	DTAB_BPF_KEYS,
	DTAB_COUNTERS
};

DECLARE_PER_CPU(local64_t [DTAB_COUNTERS], dtab_counters);

/*
 * On 32-bit machines this_cpu_add() of 64 bits is neither NMI-safe nor read
 * whole. Those that have no 64-bit atomics (GENERIC_ATOMIC64) take a spinlock here.
 */
static __always_inline void dtab_count(enum dtab_counter counter, s64 n)
{
	local64_add(n, get_cpu_ptr(&dtab_counters[counter]));
	put_cpu_ptr(&dtab_counters[counter]);
}

static __always_inline void dtab_count_kernel_keys(size_t n)
{
	dtab_count(DTAB_KERNEL_KEYS, n);
}

u64 dtab_counter_read(enum dtab_counter counter);

#endif /* _DTAB_STATS_H */
