// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Rounds of race.h in a program. The output is lines "name nanoseconds keys". */
#include <err.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "peers.h"

static u64 race_now(void)
{
	struct timespec t;

	clock_gettime(CLOCK_MONOTONIC, &t);
	return t.tv_sec * 1000000000ULL + t.tv_nsec;
}

static void race_report(const char *keys, const char *mode, const char *name, u64 ns, u32 units)
{
	printf("%s/%s/%s %" PRIu64 " %u\n", keys, mode, name, ns, units);
}

#include "race.h"

int main(int argc, char **argv)
{
	int rounds = argc == 2 ? atoi(argv[1]) : 0;
	static struct race r;

	if (rounds < 1)
		errx(2, "usage: salt-bench ROUNDS");
	while (rounds--) {
		if (!race_round(&r))
			errx(1, "two forms of a hash differ");
	}
	return fclose(stdout) ? 1 : 0;
}
