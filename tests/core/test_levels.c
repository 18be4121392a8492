// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A builder that fails leaves a shared level to the others, with nothing lost or half done. */
#include "core/function.h"
#include "tap.h"

/* The level of double32, in two blocks. */
static const struct dtab_layout layout = { { 2, 16, 16, 20 }, 32 };

#define FILLER	0xa5

static bool failing;
static unsigned int allocations;
static size_t drawn;

void *__real_dtab_mem_alloc(size_t bytes, gfp_t gfp);
void *__wrap_dtab_mem_alloc(size_t bytes, gfp_t gfp);
typeof(dtab_random) __wrap_dtab_random;

void *__wrap_dtab_mem_alloc(size_t bytes, gfp_t gfp)
{
	if (failing)
		return NULL;
	allocations++;
	return memset(__real_dtab_mem_alloc(bytes, gfp), 0, bytes);
}

int __wrap_dtab_random(void *buf, size_t len)
{
	if (failing)
		return -EINTR;
	drawn += len;
	memset(buf, FILLER, len);
	return 0;
}

static struct dtab_level *join(struct dtab_need *need)
{
	*need = (struct dtab_need){ dtab_layout_bytes(&layout), dtab_layout_bytes(&layout) };
	return dtab_level_get(&layout, NULL, GFP_KERNEL, need);
}

/* Before each step of the one builder, a rival joins, fails at that step and leaves. */
static void rivals_fail(void)
{
	const size_t bytes = dtab_layout_bytes(&layout);
	unsigned int failures = 0, steps = 0;
	struct dtab_need need;
	struct dtab_level *level = join(&need);
	int ret = DTAB_MORE;

	for (; ret == DTAB_MORE && steps < 1000; steps++) {
		struct dtab_level *same = join(&need);

		failing = true;
		failures += dtab_level_step(same, dtab_tables_step, NULL) < 0;
		failing = false;
		dtab_level_put(same);
		ret = dtab_level_step(level, dtab_tables_step, NULL);
	}
	if (tap_ok(!ret && failures == steps - 1, "the level is built, though %u rivals fail",
		   failures)) {
		tap_ok(allocations == 2 && drawn == bytes, "no work is done twice");
		tap_ok(!memchr_inv(level->tables.table[0], FILLER, bytes / 2) &&
		       !memchr_inv(level->tables.table[1], FILLER, bytes / 2), "or left undone");
	}
	dtab_level_put(level);
	tap_ok(!dtab_charged_bytes(), "the last user frees it");
}

static void a_newcomer_needs_the_rest(void)
{
	const size_t bytes = dtab_layout_bytes(&layout);
	struct dtab_need need;
	struct dtab_level *level = join(&need);

	dtab_level_put(join(&need));
	tap_ok(need.uncharged == bytes && need.unallocated == bytes,
	       "a newcomer needs all of a level that is not begun");
	dtab_level_step(level, dtab_tables_step, NULL);
	dtab_level_put(join(&need));
	tap_ok(!need.uncharged && need.unallocated == bytes / 2,
	       "and then only the memory that it still lacks");
	dtab_level_put(level);
	tap_ok(!dtab_charged_bytes(), "a half-built level goes with its last user");
}

int main(void)
{
	rivals_fail();
	a_newcomer_needs_the_rest();
	return tap_done();
}
