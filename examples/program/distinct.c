// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Counts the distinct lines of its input in 64 KiB, with a proved interval. It
 * gives what this command gives:
 *
 *	dtab distinct --keys lines -k 16 --seed 42
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <dtab/sketch.h>

#define SIZE	4096
#define RISK	0.01

int main(void)
{
	/*
	 * Sketches of one function can be merged. A real program reads a function
	 * file from "dtab new", since anyone can guess 42.
	 */
	const struct dtab_params params = {
		.scheme = DTAB_WORD,
		.k = 16,
		.flags = DTAB_SEEDED,
		.seed = { 42 },
	};
	struct dtab_distinct *sketch;
	struct dtab_interval count;
	char *line = NULL;
	const char *why;
	struct dtab *fn;
	size_t room = 0;
	ssize_t len;

	if (dtab_create(&params, &fn, &why) || dtab_distinct_create(fn, SIZE, &sketch, &why)) {
		fprintf(stderr, "distinct: %s\n", why);
		return 1;
	}
	while ((len = getline(&line, &room, stdin)) > 0)
		dtab_distinct_add_bytes(sketch, line, len - (line[len - 1] == '\n'));
	if (!feof(stdin)) {
		perror("distinct");
		return 1;
	}
	dtab_distinct_interval(sketch, RISK, &count);
	printf("%" PRIu64 " distinct lines: between %" PRIu64 " and %" PRIu64 "\n", count.estimate,
	       count.low, count.high);
	free(line);
	dtab_distinct_destroy(sketch);
	dtab_destroy(fn);
	return fflush(stdout) != 0;
}
