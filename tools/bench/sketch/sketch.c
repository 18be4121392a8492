// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The sketches on 4 million random 64-bit keys, beside SipHash-2-4 and beside the
 * same sketches on XXH3. The output is lines "name nanoseconds keys", one a round.
 */
#define XXH_INLINE_ALL
#include <err.h>
#include <inttypes.h>
#include <xxhash.h>

#include "core/sketch/sketch.h"
#include "../bench.h"
#include "../random.h"

#define DEFAULT_KEYS	4000000
#define SIZE		4096
#define LARGE_SIZE	1000000
#define ROWS		4
#define WIDTH_BITS	16
#define CHUNK		256

enum way { CALL, BATCH, XXH3_CALL, XXH3_BATCH, GIVEN };

/* A row with the way GIVEN takes its keys for hashes, and so shows the sketch's own time. */
static const struct job {
	const char *name;
	u32 size;	/* 0 for counts */
	enum way way;
	u32 scheme, k;
	bool deepest;
} jobs[] = {
	{ "distinct/call/word", SIZE, CALL, DTAB_WORD, 8 },
	{ "distinct/batch/word", SIZE, BATCH, DTAB_WORD, 8 },
	{ "distinct/call/clmul", SIZE, CALL, DTAB_CLMUL, 8 },
	{ "distinct/batch/clmul", SIZE, BATCH, DTAB_CLMUL, 8 },
	{ "distinct/call/xxh3", SIZE, XXH3_CALL },
	{ "distinct/batch/xxh3", SIZE, XXH3_BATCH },
	{ "counts/call/word", 0, CALL, DTAB_WORD, 5 },
	{ "counts/batch/word", 0, BATCH, DTAB_WORD, 5 },
	{ "counts/call/clmul", 0, CALL, DTAB_CLMUL, 5 },
	{ "counts/batch/clmul", 0, BATCH, DTAB_CLMUL, 5 },
	{ "counts/call/xxh3", 0, XXH3_CALL },
	{ "counts/batch/xxh3", 0, XXH3_BATCH },
	{ "worst/deepest/size-4096", SIZE, GIVEN, .deepest = true },
	{ "worst/deepest/size-million", LARGE_SIZE, GIVEN, .deepest = true },
	{ "worst/random/size-4096", SIZE, GIVEN },
	{ "worst/random/size-million", LARGE_SIZE, GIVEN },
};

static u64 *keys, counter;
static size_t nr_keys = DEFAULT_KEYS;

static u64 now(void)
{
	struct timespec t;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &t);
	return t.tv_sec * 1000000000ULL + t.tv_nsec;
}

static __always_inline void by_xxh3(struct dtab_distinct *d, struct dtab_counts *c, size_t chunk)
{
	u64 hashes[CHUNK];

	for (size_t done = 0, n; done < nr_keys; done += n) {
		n = min(nr_keys - done, chunk);
		for (size_t i = 0; i < n; i++)
			hashes[i] = XXH3_64bits(keys + done + i, sizeof(*keys));
		if (d)
			dtab_distinct_add_hashes(d, hashes, n);
		else
			dtab_counts_add_hashes(c, hashes, NULL, n);
	}
}

static void fill(enum way way, struct dtab_distinct *d, struct dtab_counts *c)
{
	size_t i;

	if (way == XXH3_CALL)
		by_xxh3(d, c, 1);
	else if (way == XXH3_BATCH)
		by_xxh3(d, c, CHUNK);
	else if (way == BATCH && d)
		dtab_distinct_add_batch(d, keys, nr_keys);
	else if (way == BATCH)
		dtab_counts_add_batch(c, keys, NULL, nr_keys);
	for (i = 0; way == CALL && d && i < nr_keys; i++)
		dtab_distinct_add(d, keys[i]);
	for (i = 0; way == CALL && c && i < nr_keys; i++)
		dtab_counts_add(c, keys[i], 1);
}

/*
 * Every timed value enters a full sketch and evicts another. The deepest are small
 * numbers, counting down. The random ones land all over the trie, and miss the caches.
 */
static size_t prepare_worst(const struct job *job, struct dtab_distinct *d)
{
	const size_t n = min_t(size_t, job->size / 4, nr_keys);

	for (u64 i = job->size, hash; i; i--) {
		counter = bench_random(&hash, sizeof(hash), counter);
		hash = job->deepest ? dtab_swap(n + i) : hash;
		dtab_distinct_add_hashes(d, &hash, 1);
	}
	for (size_t i = 0; i < n; i++)
		keys[i] = dtab_swap(job->deepest ? n - i : keys[i] / 2);
	return n;
}

static void check(const struct job *job, struct dtab_distinct *d, struct dtab_counts *c)
{
	struct dtab_interval i;

	if (c ? dtab_counts_describe(c)->total != nr_keys :
		dtab_distinct_interval(d, 1e-9, &i) || i.low > nr_keys || i.high < nr_keys)
		errx(1, "%s gives a wrong count", job->name);
}

static void time_job(const struct job *job)
{
	const struct dtab_params params = { job->scheme ?: DTAB_WORD, .k = job->k };
	struct dtab_distinct *d = NULL;
	struct dtab_counts *c = NULL;
	size_t n = nr_keys;
	const char *why;
	struct dtab *fn;
	u64 start;

	if (dtab_create(&params, &fn, &why) ||
	    (job->size ? dtab_distinct_create(fn, job->size, &d, &why) :
			 dtab_counts_create(fn, ROWS, WIDTH_BITS, &c, &why)))
		errx(1, "%s", why);
	counter = bench_random(keys, nr_keys * sizeof(*keys), counter);
	if (job->way == GIVEN)
		n = prepare_worst(job, d);
	start = now();
	if (job->way == GIVEN)
		dtab_distinct_add_hashes(d, keys, n);
	else
		fill(job->way, d, c);
	printf("%s %" PRIu64 " %zu\n", job->name, now() - start, n);
	if (job->way != GIVEN)
		check(job, d, c);
	dtab_distinct_destroy(d);
	dtab_counts_destroy(c);
	dtab_destroy(fn);
}

static void time_siphash(void)
{
	static const u64 key[2] = { 1, 2 };
	const u64 start = now();
	u64 sum = 0, ns;

	for (size_t i = 0; i < nr_keys; i++)
		sum ^= bench_siphash_u64(keys[i], key);
	OPTIMIZER_HIDE_VAR(sum);
	ns = now() - start;
	counter += sum;
	printf("distinct/call/siphash-fixed %" PRIu64 " %zu\n", ns, nr_keys);
	printf("counts/call/siphash-fixed %" PRIu64 " %zu\n", ns, nr_keys);
}

int main(int argc, char **argv)
{
	const int rounds = argc > 1 ? atoi(argv[1]) : 0;

	nr_keys = argc > 2 ? strtoul(argv[2], NULL, 10) : nr_keys;
	keys = calloc(nr_keys, sizeof(*keys));
	if (rounds < 1 || !nr_keys || !keys)
		errx(2, "usage: sketch ROUNDS [KEYS]");
	for (int round = 0; round < rounds; round++) {
		for (size_t i = 0; i < ARRAY_SIZE(jobs); i++) {
			time_job(&jobs[i]);
			if (i == ARRAY_SIZE(jobs) / 3)
				time_siphash();
		}
	}
	free(keys);
	return 0;
}
