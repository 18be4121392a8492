// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Adds up the per-CPU counts of what became of each packet. */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <bpf/bpf.h>
#include <bpf/libbpf.h>

#include "reader.h"

static __u64 total(int map, __u32 fate)
{
	const int cpus = libbpf_num_possible_cpus();
	__u64 *counts = cpus > 0 ? calloc(cpus, sizeof(*counts)) : NULL, sum = 0;

	if (!counts || bpf_map_lookup_elem(map, &fate, counts))
		err(1, "cannot read the counts");
	for (int cpu = 0; cpu < cpus; cpu++)
		sum += counts[cpu];
	free(counts);
	return sum;
}

void fates_print(int map)
{
	static const char *const names[FATES] = {
		[SAMPLED] = "sampled", [NOT_SAMPLED] = "not sampled", [NOT_IP] = "not IP",
		[FRAGMENT] = "later fragments", [MALFORMED] = "malformed",
		[NO_FUNCTION] = "without a function", [LOST] = "lost",
	};

	for (__u32 fate = 0; fate < FATES; fate++)
		fprintf(stderr, "%s%llu %s", fate ? ", " : "packets: ",
			(unsigned long long)total(map, fate), names[fate]);
	fputc('\n', stderr);
}

__u64 fates_missed(int map)
{
	return total(map, NO_FUNCTION) + total(map, LOST);
}
