/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Exact per-CPU counters, which may be raised from any context. */
#ifndef _DTAB_STATS_H
#define _DTAB_STATS_H

#include <linux/irqflags.h>
#include <linux/percpu.h>
#include <linux/seqlock.h>
#include <asm/local64.h>

enum dtab_counter {
	DTAB_KERNEL_KEYS,
	DTAB_DEVICE_KEYS,
	DTAB_BPF_KEYS,
	DTAB_COUNTERS
};

#ifndef CONFIG_DTAB_DEV
/* There is no sysfs file to show them. */
static inline void dtab_count(enum dtab_counter counter, u64 n)
{
}
#elif BITS_PER_LONG == 64 && !defined(CONFIG_PARISC)
struct dtab_tally {
	local64_t count[DTAB_COUNTERS];
};

DECLARE_PER_CPU(struct dtab_tally, dtab_tallies);

static __always_inline void dtab_count(enum dtab_counter counter, u64 n)
{
	local64_add(n, get_cpu_ptr(&dtab_tallies.count[counter]));
	put_cpu_ptr(&dtab_tallies);
}

static inline u64 dtab_tally_read(struct dtab_tally *tally, enum dtab_counter counter)
{
	return local64_read(&tally->count[counter]);
}
#else
/*
 * A 64-bit atomic may take a lock here. With interrupts off, and a side of its
 * own for NMIs, an addition need not be atomic. Only the reader ever waits.
 */
struct dtab_tally {
	u64 count[2][DTAB_COUNTERS];
	seqcount_t seq[2];
};

DECLARE_PER_CPU(struct dtab_tally, dtab_tallies);

static __always_inline void dtab_count(enum dtab_counter counter, u64 n)
{
	struct dtab_tally *tally;
	bool side = in_nmi();
	unsigned long flags;

	raw_local_irq_save(flags);
	tally = raw_cpu_ptr(&dtab_tallies);
	raw_write_seqcount_begin(&tally->seq[side]);
	tally->count[side][counter] += n;
	raw_write_seqcount_end(&tally->seq[side]);
	raw_local_irq_restore(flags);
}

static inline u64 dtab_tally_read(struct dtab_tally *tally, enum dtab_counter counter)
{
	unsigned int side, seq;
	u64 count[2];

	for (side = 0; side < 2; side++) {
		do {
			seq = raw_read_seqcount_begin(&tally->seq[side]);
			count[side] = tally->count[side][counter];
		} while (read_seqcount_retry(&tally->seq[side], seq));
	}
	return count[0] + count[1];
}
#endif

static __always_inline void dtab_count_kernel_keys(size_t n)
{
	dtab_count(DTAB_KERNEL_KEYS, n);
}

u64 dtab_counter_read(enum dtab_counter counter);

/* What the openers of /dev/dtab hold. */
extern struct dtab_budget dtab_user_budget;
extern atomic_long_t dtab_descriptors;

#endif /* _DTAB_STATS_H */
