// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Exact per-CPU counters. */
#include <linux/cpumask.h>

#include "dtab_platform.h"

DEFINE_PER_CPU(local64_t [DTAB_COUNTERS], dtab_counters);

u64 dtab_counter_read(enum dtab_counter counter)
{
	u64 sum = 0;
	int cpu;

	for_each_possible_cpu(cpu)
		sum += local64_read(per_cpu_ptr(&dtab_counters[counter], cpu));
	return sum;
}
EXPORT_SYMBOL_FOR_TESTS(dtab_counter_read);
