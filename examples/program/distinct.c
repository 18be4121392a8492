// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Estimates the number of distinct lines of its input, and stores only one in
 * 100 of them. A line is sampled every time or never, so repeats do not count.
 *
 * With a million distinct lines, the estimate is within 5%, except with a chance
 * of about 1 in 10,000. That holds for a random seed, and lines that do not
 * depend on it. Fewer lines give a worse estimate. The k comes from:
 *
 *	dtab plan --for sample --count 1000000 --rate 1% --error 5% --risk 1e-4
 */
#include <inttypes.h>
#include <search.h>
#include <stdio.h>
#include <stdlib.h>
#include <dtab/dtab.h>
#include <dtab/range.h>

#define ONE_IN	100

static int compare(const void *left, const void *right)
{
	const uint64_t *a = left, *b = right;

	return (*a > *b) - (*a < *b);
}

/* A sampled line is kept as its hash. Returns 1 if it is new, 0 if not, or -1 without memory. */
static int remember(void **tree, uint64_t hash)
{
	uint64_t *copy;

	if (tfind(&hash, tree, compare))
		return 0;
	copy = malloc(sizeof(*copy));
	if (!copy)
		return -1;
	*copy = hash;
	return tsearch(copy, tree, compare) ? 1 : -1;
}

int main(void)
{
	/*
	 * With one seed, the samples of several inputs could be merged. A real
	 * program takes its seed from "dtab seed", since anyone can guess 42.
	 */
	const struct dtab_params params = {
		.scheme = DTAB_WORD,
		.k = 10,
		.flags = DTAB_SEEDED,
		.seed = { 42 },
	};
	uint64_t rate = dtab_rate(1, ONE_IN), sampled = 0, hash;
	char *line = NULL;
	void *tree = NULL;
	const char *why;
	struct dtab *fn;
	size_t size = 0;
	int added = 0;
	ssize_t len;

	if (dtab_create(&params, &fn, &why)) {
		fprintf(stderr, "distinct: %s\n", why);
		return 1;
	}
	while (added >= 0 && (len = getline(&line, &size, stdin)) > 0) {
		dtab_eval_bytes(fn, line, len - (line[len - 1] == '\n'), &hash);
		added = dtab_sampled(hash, 64, rate) ? remember(&tree, hash) : 0;
		sampled += added;
	}
	if (added < 0 || !feof(stdin)) {
		perror("distinct");
		return 1;
	}
	printf("%" PRIu64 " lines sampled, so about %" PRIu64 " distinct\n", sampled,
	       sampled * ONE_IN);
	free(line);
	dtab_destroy(fn);
	return fflush(stdout) != 0;
}
