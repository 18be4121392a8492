// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The numbers that sysfs shows under stats/. */
#include <linux/cpumask.h>

#include "../core/tables.h"

DEFINE_PER_CPU(struct dtab_tally, dtab_tallies);
struct dtab_budget dtab_user_budget = { .limit = SZ_256M };
atomic_long_t dtab_descriptors;

u64 dtab_counter_read(enum dtab_counter counter)
{
	u64 sum = 0;
	int cpu;

	for_each_possible_cpu(cpu)
		sum += dtab_tally_read(per_cpu_ptr(&dtab_tallies, cpu), counter);
	return sum;
}
EXPORT_SYMBOL_IF_KUNIT(dtab_counter_read);
