// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Checking and timing. A round gives every row a short slice, so that whatever
 * else the machine does falls on all rows alike.
 */
#include <stdlib.h>
#include <time.h>
#include <linux/string.h>

#include "../cmd/progress.h"
#include "bench.h"

#define SLICE_NS	4e6
/* Enough for large tables to win the caches back from the rows before. */
#define WARM_NS		12e6
#define WARM_SMALL_NS	1e6
/* A batch is cut short only if it would take longer than this. */
#define BATCH_NS	16e6

#define CROWDED_KEYS	256
#define CROWDED_RUNS	16

#define PROBE_KEYS	256
#define CHECK_KEYS	300
#define LINE_BYTES	64

static u64 hashes[BENCH_BATCH_KEYS] __aligned(64);

u64 bench_now(clockid_t clock)
{
	struct timespec t;

	clock_gettime(clock, &t);
	return t.tv_sec * 1000000000ULL + t.tv_nsec;
}

static void run(const struct row *row, const void *keys, size_t n)
{
	const struct contestant *c = row->who;

	if (row->mode == BENCH_BATCH)
		c->family->batch(c, keys, hashes, n);
	else
		c->family->calls(c, keys, hashes, n, row->mode == BENCH_LATENCY);
}

static u64 time_run(const struct row *row, const void *keys, size_t n)
{
	u64 start = bench_now(CLOCK_MONOTONIC);

	run(row, keys, n);
	return bench_now(CLOCK_MONOTONIC) - start;
}

/* The thread's own clock is slow to read, but leaves out the turns of other tasks. */
static u64 time_keys(const struct row *row, size_t n)
{
	const void *keys = bench_keys_next(row->keys, n);
	u64 start = bench_now(CLOCK_THREAD_CPUTIME_ID), ns = time_run(row, keys, n);

	return min(ns, bench_now(CLOCK_THREAD_CPUTIME_ID) - start);
}

static size_t choose_chunk(const struct row *row)
{
	size_t room = bench_keys_room(row->keys), probe = min_t(size_t, room, PROBE_KEYS);
	double limit = row->mode == BENCH_BATCH ? BATCH_NS : SLICE_NS / 4;
	u64 best = U64_MAX;
	int i;

	if (row->mode == BENCH_COLD)
		return 1;
	if (row->mode == BENCH_CROWDED)
		return min_t(size_t, room, CROWDED_KEYS);
	/* The best of several, as the first finds the tables cold. */
	for (i = 0; i < 16; i++)
		best = min(best, time_keys(row, probe));
	while (room > 1 && (double)best / probe * room > limit)
		room /= 2;
	return room;
}

static bool is_right(const struct row *row, const void *keys, size_t i)
{
	u32 bits = bench_hash_bits(row->who->kind);
	u64 want = row->who->family->expect(row->who, keys, i);

	return dtab_get(hashes, i, bits) == (want & GENMASK_ULL(bits - 1, 0));
}

/* Sets the row's chunk, and checks a sample of one from the very loop that will be timed. */
bool bench_check(struct row *row)
{
	const void *keys;
	size_t n, step, i;

	row->chunk = choose_chunk(row);
	n = row->chunk;
	/* An odd step reaches every lane of a vector. */
	step = n / CHECK_KEYS | 1;
	keys = bench_keys_next(row->keys, n);
	memset(hashes, 0, n * sizeof(*hashes));
	run(row, keys, n);
	for (i = 0; i < n; i += step) {
		if (!is_right(row, keys, i) || !is_right(row, keys, n - 1 - i))
			return false;
	}
	return true;
}

/* Hashes chunks for @ns in all, and returns the time a key. */
static double slice(const struct row *row, double ns)
{
	u64 spent = 0, keys = 0;

	for (; spent < ns; keys += row->chunk)
		spent += time_keys(row, row->chunk);
	return (double)spent / keys;
}

static double time_warm(const struct row *row)
{
	const struct contestant *c = row->who;
	bool large = c->fn ? c->fn->info.table_bytes > SZ_64K : c->family->ours;

	slice(row, large ? WARM_NS : WARM_SMALL_NS);
	return slice(row, SLICE_NS);
}

static void scribble(u8 *junk, size_t bytes)
{
	size_t i;

	for (i = 0; i < bytes; i += LINE_BYTES)
		WRITE_ONCE(junk[i], junk[i] + 1);
}

/* Before each run the neighbour writes a new part of @junk, four times the size of L2. */
static double time_crowded(const struct row *row, u8 *junk, size_t junk_bytes, size_t l2_bytes)
{
	const size_t part = min(4 * l2_bytes, junk_bytes);
	static size_t turn;
	u64 spent = 0, ns;
	int i;

	for (i = -CROWDED_RUNS; i < CROWDED_RUNS; i++) {
		scribble(junk + turn++ % (junk_bytes / part) * part, part);
		ns = time_keys(row, row->chunk);
		spent += i < 0 ? 0 : ns;
	}
	return (double)spent / CROWDED_RUNS / row->chunk;
}

/* The key, the clock and the caller are warm. The function's code, tables and pages are not. */
static double time_cold(const struct row *row, u8 *junk, size_t junk_bytes)
{
	const void *keys;
	u64 empty_ns;

	scribble(junk, junk_bytes);
	keys = bench_keys_next(row->keys, 1);
	hashes[0] = time_run(row, keys, 0);
	empty_ns = time_run(row, keys, 0);
	return max((double)time_run(row, keys, 1) - empty_ns, 1.0);
}

void bench_measure(struct results *r, const struct hardware *hw)
{
	size_t junk_bytes = min_t(u64, 3 * (hw->cache_bytes[2] ?: SZ_32M), 512 * SZ_1M), i;
	unsigned int round;
	u8 *junk = cmd_alloc(junk_bytes, 1);

	progress_start(r->rounds * r->count, "timing");
	for (round = 0; round < r->rounds; round++) {
		for (i = 0; i < r->count; i++) {
			/* Back and forth, so that no row always follows the same other. */
			struct row *row = &r->rows[round % 2 ? r->count - 1 - i : i];

			if (row->missing)
				continue;
			if (row->mode == BENCH_COLD)
				row->ns[round] = time_cold(row, junk, junk_bytes);
			else if (row->mode == BENCH_CROWDED)
				row->ns[round] = time_crowded(row, junk, junk_bytes,
							      hw->cache_bytes[1] ?: SZ_1M);
			else
				row->ns[round] = time_warm(row);
			progress_set(round * r->count + i);
		}
	}
	progress_stop();
	free(junk);
}

static int compare(const void *a, const void *b)
{
	double x = *(const double *)a, y = *(const double *)b;

	return (x > y) - (x < y);
}

static double quartile(const double *sorted, unsigned int n, unsigned int which)
{
	unsigned int at = (n - 1) * which / 4, rest = (n - 1) * which % 4;

	return rest ? sorted[at] + (sorted[at + 1] - sorted[at]) * rest / 4 : sorted[at];
}

struct spread bench_spread(const double *samples, unsigned int n)
{
	double sorted[BENCH_MAX_ROUNDS];

	memcpy(sorted, samples, n * sizeof(*sorted));
	qsort(sorted, n, sizeof(*sorted), compare);
	return (struct spread){ quartile(sorted, n, 1), quartile(sorted, n, 2),
				quartile(sorted, n, 3) };
}

/* SipHash has no batches, and for strings no fixed-width form. */
static const struct row *baseline(const struct results *r, const struct row *row)
{
	const struct family *family = row->keys->kind == BENCH_BYTES ? &bench_sodium :
								       &bench_siphash;
	enum bench_mode mode = row->mode == BENCH_BATCH ? BENCH_CALL : row->mode;
	const struct row *other;

	for (other = r->rows; other < r->rows + r->count; other++) {
		if (other->keys == row->keys && other->mode == mode &&
		    other->who->family == family && !other->missing)
			return other;
	}
	return NULL;
}

bool bench_ratio(const struct results *r, const struct row *row, struct spread *ratio)
{
	const struct row *sip = baseline(r, row);
	double ratios[BENCH_MAX_ROUNDS];
	unsigned int i;

	if (!sip)
		return false;
	for (i = 0; i < r->rounds; i++)
		ratios[i] = row->ns[i] / sip->ns[i];
	*ratio = bench_spread(ratios, r->rounds);
	return true;
}
