// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Reads 32-bit hashes in hex, throws them into as many buckets, and charts how
 * many buckets get each load. Equal hashes count once, because a key that the
 * file repeats would pass for a collision.
 */
#include <err.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#define LOADS		8	/* the last row takes all higher loads too */
#define BAR_COLUMNS	22

static int compare(const void *a, const void *b)
{
	uint32_t x = *(const uint32_t *)a, y = *(const uint32_t *)b;

	return (x > y) - (x < y);
}

/* Returns the hashes sorted and without repeats. */
static uint32_t *read_hashes(size_t *count)
{
	size_t n = 0, room = 0, distinct = 0;
	uint32_t *hashes = NULL;
	char line[32], *end;

	while (fgets(line, sizeof(line), stdin)) {
		if (n == room) {
			room = 2 * room + 1024;
			hashes = reallocarray(hashes, room, sizeof(*hashes));
			if (!hashes)
				err(1, "too many hashes");
		}
		hashes[n++] = strtoul(line, &end, 16);
		if (end != line + 8 || *end != '\n')
			errx(1, "line %zu is not a 32-bit hash in hex", n);
	}
	if (!n)
		errx(1, "there are no keys to chart");

	qsort(hashes, n, sizeof(*hashes), compare);
	for (size_t i = 0; i < n; i++)
		if (!distinct || hashes[i] != hashes[distinct - 1])
			hashes[distinct++] = hashes[i];
	*count = distinct;
	return hashes;
}

/* The high bits choose the bucket, so sorted hashes arrive bucket by bucket. */
static void count_loads(const uint32_t *hashes, size_t n, double *buckets)
{
	size_t next = 0;

	for (size_t bucket = 0; bucket < n; bucket++) {
		size_t load = 0;

		for (; next < n && (uint64_t)hashes[next] * n >> 32 == bucket; next++)
			load++;
		buckets[load < LOADS ? load : LOADS - 1]++;
	}
}

/* A bucket's load is binomial, with n trials of chance 1/n. */
static void expect_loads(double n, double *buckets)
{
	double choose = 1;

	buckets[LOADS - 1] = n;
	for (int load = 0; load < LOADS - 1 && load <= n; load++) {
		buckets[load] = n * choose * pow(1 / n, load) * pow(1 - 1 / n, n - load);
		buckets[LOADS - 1] = fmax(0, buckets[LOADS - 1] - buckets[load]);
		choose *= (n - load) / (load + 1);
	}
}

static void print_bar(double value, double most, int columns)
{
	static const char * const tips[] = { "", "▏", "▎", "▍", "▌", "▋", "▊", "▉" };
	int eighths = lround(8 * BAR_COLUMNS * value / most);

	printf(" %8.0f%s", value, eighths ? " " : "");
	for (int i = 0; i < eighths / 8; i++)
		fputs("█", stdout);
	fputs(tips[eighths % 8], stdout);
	if (columns)
		printf("%*s", columns - (eighths + 7) / 8 + !eighths, "");
}

int main(void)
{
	double seen[LOADS] = {}, ideal[LOADS] = {}, most = 0;
	size_t n;
	uint32_t *hashes = read_hashes(&n);

	count_loads(hashes, n, seen);
	expect_loads(n, ideal);
	free(hashes);
	for (int load = 0; load < LOADS; load++)
		most = fmax(most, fmax(seen[load], ideal[load]));

	printf("  %zu distinct hashes in as many buckets\n\n", n);
	printf("  load %8s %*s %8s\n", "dtab", BAR_COLUMNS, "", "ideal");
	for (int load = 0; load < LOADS; load++) {
		printf("  %3d%c", load, load == LOADS - 1 ? '+' : ' ');
		print_bar(seen[load], most, BAR_COLUMNS);
		print_bar(ideal[load], most, 0);
		putchar('\n');
	}
	return 0;
}
