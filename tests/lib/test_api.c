// SPDX-License-Identifier: GPL-2.0 OR MIT
/* libdtab as a program sees it: refusals, sharing, threads, and running out of memory. */
#include <errno.h>
#include <pthread.h>
#include <linux/string.h>
#include <dtab/dtab.h>

#include "core/function.h"
#include "tap.h"

#define THREADS	4

/* The linker sends the core's allocations here; see tools/mk/tools.mk. */
typeof(calloc) __real_calloc, __wrap_calloc;
typeof(dtab_mem_alloc) __real_dtab_mem_alloc, __wrap_dtab_mem_alloc;
typeof(dtab_mem_free) __real_dtab_mem_free, __wrap_dtab_mem_free;

/* The allocation that is this many from now fails. Zero means none. */
static unsigned int fail_nth;
static atomic_long live_bytes, unwiped_bytes;

static bool fails(void)
{
	return fail_nth && !--fail_nth;
}

void *__wrap_calloc(size_t n, size_t size)
{
	return fails() ? NULL : __real_calloc(n, size);
}

void *__wrap_dtab_mem_alloc(size_t bytes, gfp_t gfp)
{
	if (fails())
		return NULL;
	live_bytes += bytes;
	return __real_dtab_mem_alloc(bytes, gfp);
}

void __wrap_dtab_mem_free(void *mem, size_t bytes)
{
	live_bytes -= bytes;
	if (memchr_inv(mem, 0, bytes))
		unwiped_bytes += bytes;
	__real_dtab_mem_free(mem, bytes);
}

static struct dtab *create(struct dtab_params params)
{
	struct dtab *fn;

	dtab_create(&params, &fn, NULL);
	return fn;
}

static void test_refusals(void)
{
	static const struct {
		int err;
		const char *cause;
		struct dtab_params params;
	} cases[] = {
		{ -EINVAL, "no such scheme", { .scheme = U32_MAX } },
		{ -EINVAL, "no such scheme", { .scheme = DTAB_COMPACT32 + 1 } },
		{ -EINVAL, "no such flag", { .flags = 2 } },
		{ -EINVAL, "reserved", { .pad = 1 } },
		{ -EINVAL, "reserved", { .reserved = { 0, 1 } } },
		{ -EINVAL, "keys have", { .key_bits = 48 } },
		{ -EINVAL, "hashes have", { .hash_bits = 16 } },
		{ -EINVAL, "k is at most", { .k = DTAB_MAX_K + 1 } },
		{ -EINVAL, "without DTAB_SEEDED", { .seed[31] = 1 } },
		{ -EINVAL, "that width", { DTAB_DOUBLE32, .key_bits = 64 } },
		{ -EINVAL, "that width", { DTAB_TRIPLE64, .key_bits = 32 } },
		{ -EINVAL, "word takes 64", { DTAB_GRID, .key_bits = 64 } },
		{ -EINVAL, "grid takes 32", { DTAB_WORD, .key_bits = 32 } },
		{ -EINVAL, "ask for grid", { DTAB_FASTEST, DTAB_SEEDED, .k = 200 } },
		{ -EINVAL, "ask for compact32", { DTAB_FASTEST, DTAB_SEEDED, .hash_bits = 64 } },
		{ -EINVAL, "ask for word", { DTAB_FASTEST, DTAB_SEEDED, 64, .k = 5 } },
		{ -EINVAL, "ask for poly", { DTAB_FASTEST, DTAB_SEEDED, .max_bytes = SZ_64K } },
		{ -E2BIG, "those of poly fit", { DTAB_GRID, .max_bytes = SZ_64K } },
		{ -E2BIG, "those of word fit", { DTAB_DOUBLE64, .max_bytes = SZ_64K } },
		{ -E2BIG, "those of poly fit", { DTAB_WORD, .k = 4, .max_bytes = 500 } },
		{ -E2BIG, "those of clmul fit", { DTAB_WORD, .k = 1000, .max_bytes = 30000 } },
		{ -E2BIG, "as are the smallest", { DTAB_WORD, .max_bytes = 500 } },
		{ -E2BIG, "no scheme", { DTAB_FASTEST, .max_bytes = 100 } },
		{ -EINVAL, "takes a shape", { DTAB_POLY, .shape = { 2, 16, 16, 20 } } },
		{ -EINVAL, "input characters", { DTAB_DOUBLE, .shape = { 0, 16, 16, 20 } } },
		{ -EINVAL, "at most 22", { DTAB_DOUBLE, .shape = { 2, 32, 16, 20 } } },
		{ -EINVAL, "cover the key", { DTAB_DOUBLE, .shape = { 2, 15, 16, 20 } } },
		{ -EINVAL, "cover the key", { DTAB_DOUBLE, .shape = { 3, 16, 16, 20 } } },
		{ -EINVAL, "8 to 24", { DTAB_DOUBLE, .shape = { 2, 16, 25, 20 } } },
		{ -EINVAL, "1 to 256", { DTAB_DOUBLE, .shape = { 2, 16, 16, 257 } } },
		{ -ERANGE, "2^-64", { DTAB_DOUBLE, .shape = { 2, 16, 16, 17 } } },
		{ -ERANGE, "2^-64", { DTAB_DOUBLE, .k = 256, .shape = { 2, 16, 16, 34 } } },
		/* The conservative sum passes this one, and the recount does not. */
		{ -ERANGE, "2^-64", { DTAB_DOUBLE, .k = 4, .shape = { 8, 8, 8, 121 } } },
		{ -ERANGE, "does not reach", { DTAB_SIMPLE, .k = 4 } },
		{ -ERANGE, "does not reach", { DTAB_DOUBLE32, .k = 101 } },
		{ -ERANGE, "does not reach", { DTAB_RECURSIVE, .k = 8 } },
		{ -ERANGE, "no shape", { DTAB_DOUBLE, .k = DTAB_MAX_K } },
		{ -E2BIG, "memory cap", { DTAB_DOUBLE32, .max_bytes = 10 * SZ_1M - 1 } },
		{ -E2BIG, "memory cap", { DTAB_DOUBLE, .max_bytes = SZ_1M } },
		{ -E2BIG, "memory cap", { DTAB_AUTO, .max_bytes = 100 } },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		struct dtab *fn = (struct dtab *)&fn;
		const char *why = "";
		int err = dtab_create(&cases[i].params, &fn, &why);

		tap_ok(err == cases[i].err && !fn && strstr(why, cases[i].cause) &&
		       dtab_check(&cases[i].params, NULL, NULL) == err, "refused: %s", why);
	}
}

/* test_planning.py checks the rule. This runs on other word sizes and byte orders too. */
static void test_plans(void)
{
	static const struct dtab_params requests[] = {
		{ DTAB_DOUBLE, .k = 256 },
		{ DTAB_DOUBLE, .key_bits = 64 },
		{ DTAB_AUTO, .k = 2000, .max_bytes = 1 << 30 },
	};
	static const struct dtab_shape shapes[] = {
		{ 2, 16, 18, 20 }, { 4, 16, 18, 55 }, { 2, 16, 23, 28 }
	};
	struct dtab_info info;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(requests); i++)
		tap_ok(!dtab_check(&requests[i], &info, NULL) &&
		       !memcmp(&info.shape, &shapes[i], sizeof(info.shape)),
		       "request %zu is planned as the spec says", i);
}

static void test_widths(void)
{
	struct dtab *fn = create((struct dtab_params){ DTAB_SIMPLE });
	u32 narrow[4] = { 1, 2, 3, 4 };
	u64 wide[4] = {}, hash = 7;

	tap_ok(dtab_eval(fn, BIT_ULL(32), &hash) == -ERANGE && hash == 7 &&
	       !dtab_eval(fn, U32_MAX, &hash) && hash == dtab_eval32(fn, U32_MAX),
	       "a key that is too wide is refused, not cut");
	tap_ok(dtab_eval_batch(fn, wide, narrow, 4) == -EINVAL &&
	       dtab_eval_batch(fn, narrow, wide, 4) == -EINVAL &&
	       dtab_eval_bytes(fn, "a", 1, &hash) == -EINVAL,
	       "so are arrays of the wrong type, and strings");
	tap_ok(dtab_eval_batch(fn, narrow, narrow + 1, 2) == -EINVAL && narrow[1] == 2 &&
	       !dtab_eval_batch(fn, narrow, narrow + 2, 2) && narrow[3] == dtab_eval32(fn, 2),
	       "arrays may touch but not overlap");
	dtab_destroy(fn);
}

static void test_sharing(void)
{
	const struct dtab_params fresh = { DTAB_DOUBLE32 }, seeded = { DTAB_DOUBLE32, DTAB_SEEDED };
	struct dtab *a = create(fresh), *b = create(fresh), *c, *d;

	tap_ok(live_bytes == 15 * SZ_1M && dtab_charged_bytes() == 15 * SZ_1M,
	       "a second double32 costs only its second level");
	tap_ok(dtab_eval32(a, 1) != dtab_eval32(b, 1) || dtab_eval32(a, 2) != dtab_eval32(b, 2),
	       "and is another function");
	c = create(seeded);
	d = create((struct dtab_params){ DTAB_TRIPLE64, DTAB_SEEDED, .hash_bits = 32 });
	tap_ok(c->levels.shared[0] != a->levels.shared[0] &&
	       d->levels.shared[1] == c->levels.shared[0],
	       "seeded functions share the public first level, triple64 too");
	dtab_destroy(a);
	dtab_destroy(b);
	dtab_destroy(c);
	dtab_destroy(d);
	tap_ok(!live_bytes && !dtab_charged_bytes(), "the last user frees a level");
}

static void test_out_of_memory(struct dtab_params params)
{
	unsigned int nth, clean = 0;
	struct dtab_info info;
	struct dtab *fn;
	int err;

	for (nth = 1; ; nth++) {
		fail_nth = nth;
		err = dtab_create(&params, &fn, NULL);
		if (fail_nth)
			break;
		clean += err == -ENOMEM && !live_bytes && !dtab_charged_bytes();
	}
	fail_nth = 0;
	tap_ok(!err && nth > 2 && clean == nth - 1, "%s: each of %u allocations may fail",
	       dtab_scheme_name(params.scheme), nth - 1);

	info = *dtab_describe(fn);
	unwiped_bytes = 0;
	dtab_destroy(fn);
	tap_ok(unwiped_bytes == (long)info.shared_bytes, "and all but its shared levels is wiped");
}

static void *churn(void *good)
{
	const struct dtab_params params = { DTAB_DOUBLE32, DTAB_SEEDED, .seed = { 42 } };
	int round;

	for (round = 0; round < 5; round++) {
		struct dtab *fn = create(params);

		*(int *)good += fn && dtab_eval32(fn, 1) == 0xaab9ea7f;
		dtab_destroy(fn);
	}
	return NULL;
}

static void test_threads(void)
{
	int good[THREADS] = {}, sum = 0, i;
	pthread_t thread[THREADS];

	for (i = 0; i < THREADS; i++)
		pthread_create(&thread[i], NULL, churn, &good[i]);
	for (i = 0; i < THREADS; i++) {
		pthread_join(thread[i], NULL);
		sum += good[i];
	}
	tap_ok(sum == 5 * THREADS && !live_bytes, "threads build and free one level at once");
}

static void test_ready_made(void)
{
	u32 narrow[20] = { [19] = 5 };
	u64 wide[20] = { [19] = 5 };

	fail_nth = 1;
	tap_ok(dtab_init() == -ENOMEM && !dtab_init(), "dtab_init() can fail, and retries");
	dtab_hash_batch(narrow, narrow, 20);
	dtab_hash64_batch(wide, wide, 20);
	tap_ok(narrow[19] == dtab_hash(5) && wide[19] == dtab_hash64(5) && wide[0] != wide[19],
	       "the ready-made batches equal the single calls");
	tap_ok(dtab_hash_bytes("a", 1) != dtab_hash_bytes("a", 2) &&
	       dtab_hash_bytes("", 0) != dtab_hash64(0),
	       "a trailing zero counts, and the empty string is not the key 0");
}

int main(void)
{
	test_refusals();
	test_plans();
	test_widths();
	test_sharing();
	test_out_of_memory((struct dtab_params){ DTAB_COMPACT32 });
	test_out_of_memory((struct dtab_params){ DTAB_DOUBLE32 });
	test_out_of_memory((struct dtab_params){ DTAB_RECURSIVE });
	test_out_of_memory((struct dtab_params){ DTAB_POLY, .key_bits = 64 });
	test_out_of_memory((struct dtab_params){ DTAB_GRID });
	test_out_of_memory((struct dtab_params){ DTAB_WORD });
	test_threads();
	test_ready_made();
	return tap_done();
}
