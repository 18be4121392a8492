// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Many small functions: what they really take, and what the counters say.
 *
 * guest: -k uml,6.12 --module tests/guest/probe
 * guest: --program tests/guest/test_small.c,guest.c
 */
#include <sys/resource.h>

#include "guest.h"

static const struct kind {
	const char *name;
	struct dtab_params params;
	int count;
	/* The most that one may take, or 0. Its structure alone takes 2 KiB. */
	long long bytes;
} kinds[] = {
	{ "word, k = 2", { .scheme = DTAB_WORD, .k = 2 }, 4000, 4500 },
	{ "word, k = 33", { .scheme = DTAB_WORD, .k = 33 }, 1000, 4500 },
	{ "word, k = 100", { .scheme = DTAB_WORD }, 1000, 0 },
	{ "poly, k = 2", { .scheme = DTAB_POLY, .k = 2 }, 4000, 3000 },
	{ "poly, k = 5", { .scheme = DTAB_POLY, .key_bits = 64, .k = 5 }, 2000, 3500 },
	{ "clmul, k = 2", { .scheme = DTAB_CLMUL, .k = 2 }, 1000, 0 },
	{ "grid, k = 2", { .scheme = DTAB_GRID, .k = 2 }, 1000, 0 },
	{ "simple", { .scheme = DTAB_SIMPLE }, 1000, 0 },
	{ "compact32", { .scheme = DTAB_COMPACT32 }, 50, 0 },
};

struct usage {
	long long taken, counted, functions;
};

static struct usage since(struct usage then)
{
	return (struct usage){
		kernel_bytes() - then.taken, stat_of("memory_bytes") - then.counted,
		stat_of("functions") - then.functions,
	};
}

static void judge(const struct kind *kind, const char *maker, struct usage added)
{
	ok(added.functions == kind->count && 4 * llabs(added.counted - added.taken) <= added.taken,
	   "%d of %s, by %s: each takes %lld bytes, and %lld are counted", kind->count, kind->name,
	   maker, added.taken / kind->count, added.counted / kind->count);
	if (kind->bytes)
		ok(added.taken <= kind->count * kind->bytes, "so its table takes no whole page");
}

static void in_the_kernel(const struct kind *kind)
{
	const struct probe_hold hold = { kind->params, kind->count }, none = {};
	int fd = probe_open();
	struct usage before = since((struct usage){});

	must(!call(fd, PROBE_HOLD, &hold));
	judge(kind, "dtab_create()", since(before));
	must(!call(fd, PROBE_HOLD, &none) && !close(fd));
}

static void through_the_device(const struct kind *kind)
{
	static int fds[PROBE_MAX_HELD];
	struct usage before, added;

	for (int i = 0; i < kind->count; i++)
		fds[i] = dev_open();
	before = since((struct usage){});
	for (int i = 0; i < kind->count; i++)
		must(!dev_create(fds[i], &kind->params));
	added = since(before);
	judge(kind, "the device", added);
	is(stat_of("user_bytes"), added.counted, "all of that is in user_bytes");
	for (int i = 0; i < kind->count; i++)
		close(fds[i]);
}

int main(void)
{
	const struct rlimit many = { 2 * PROBE_MAX_HELD, 2 * PROBE_MAX_HELD };
	struct usage idle;

	is(stat_of("functions"), 4, "the exported and the device's functions are four");
	must(!setrlimit(RLIMIT_NOFILE, &many) && !load("dtab_probe", ""));
	idle = since((struct usage){});
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		in_the_kernel(&kinds[i]);
		through_the_device(&kinds[i]);
	}
	ok(!since(idle).functions && !since(idle).counted && !stat_of("user_bytes"),
	   "the counters come back to where they were");
	return done();
}
