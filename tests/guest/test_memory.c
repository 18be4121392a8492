// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Most of this guest's memory is free, but only for movable pages: in a zone of
 * its own on the stock kernel, and as CMA on the debug kernel too. Tables that
 * fill the rest get ENOMEM, and the kernel can go on.
 *
 * guest: -k 6.12,debug --memory 1024 --append 'kernelcore=256M cma=64M@128M'
 * guest: --program tests/guest/test_memory.c,guest.c
 */
#include <sys/resource.h>

#include "guest.h"

#define MAX_FDS		20000
#define PIPES		128

/* 8 MiB that the kernel cannot move or reclaim. */
static bool kernel_has_room(void)
{
	static const char bytes[64 * KIB];
	int ends[PIPES][2];
	bool room = true;

	for (int i = 0; i < PIPES; i++)
		room &= !pipe(ends[i]) && write(ends[i][1], bytes, sizeof(bytes)) == sizeof(bytes);
	for (int i = 0; i < PIPES; i++)
		room &= !close(ends[i][0]) && !close(ends[i][1]);
	return room;
}

/* The descriptors stay open. */
static void fill_with(const char *name, const struct dtab_params *params)
{
	int n = 0, err = 0;

	for (; !err && n < MAX_FDS; n++)
		err = dev_create(dev_open(), params);
	is(err, ENOMEM, "after %d more with %s, and %lld MiB in all: ENOMEM", n - 1, name,
	   stat_of("user_bytes") / MIB);
	ok(kernel_has_room() && !read_field("/proc/vmstat", "oom_kill "), "and nobody is killed");
}

int main(void)
{
	const struct dtab_params double32 = { .scheme = DTAB_DOUBLE32 };
	const struct dtab_params small = { .scheme = DTAB_SIMPLE, .key_bits = 64 };
	const struct rlimit many = { 2 * MAX_FDS, 2 * MAX_FDS };

	must(!setrlimit(RLIMIT_NOFILE, &many));
	must(strcmp(getenv("DTAB_KERNEL"), "debug") ||
	     read_field("/proc/meminfo", "CmaFree:") > 32 * KIB);
	write_text(PARAMETERS "max_user_bytes", "%lld", GIB);

	fill_with("double32", &double32);
	ok(stat_of("user_bytes"), "some did fit");
	fill_with("a small function", &small);
	ok(read_field("/proc/meminfo", "MemFree:") > 512 * KIB, "most of the memory is still free");
	return done();
}
