// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * No copy of a seed or of a function's own tables outlives its use, anywhere
 * in RAM. This kernel clears no freed memory by itself, and each search is
 * shown to find its needle while that should be there.
 *
 * guest: -k uml --memory 96 --module tests/guest/probe
 * guest: --program tests/guest/test_wiping.c,guest.c
 */
#include <sys/ioctl.h>

#include "guest.h"

static int probe;
static struct probe_secrets secrets;
static struct probe_needle seed[2];

static int copies(const struct probe_needle *needle)
{
	int found = ioctl(probe, PROBE_SCAN, needle);

	must(found >= 0);
	return found;
}

static int needles_found(const struct probe_needle *needles, int n)
{
	int found = 0;

	while (n--)
		found += copies(&needles[n]) > 0;
	return found;
}

/* A byte at a time, so that no register ever holds enough of it to be found. */
static void reveal_seed(void)
{
	for (int i = 0; i < DTAB_SEED_BYTES; i++) {
		secrets.params.seed[i] = ~((uint8_t *)seed)[i];
		asm volatile("" : : : "memory");
	}
}

static void hide_seed(void)
{
	explicit_bzero(secrets.params.seed, DTAB_SEED_BYTES);
}

static int fd, result;

/* A copy on the kernel's stack would escape this: the next system call overwrites it. */
static int seeds_left_by_create(void)
{
	reveal_seed();
	result = dev_create(fd, &secrets.params);
	hide_seed();
	return needles_found(seed, 2);
}

static void check(const char *name, struct dtab_params params, bool by_replacing)
{
	const struct dtab_params other = { .scheme = DTAB_SIMPLE };
	static size_t keys_used = 2;

	for (size_t i = 0; i < 4; i++)
		put(seed, i, 64, test_key(keys_used++, 64));
	params.flags = DTAB_SEEDED;
	secrets.params = params;
	reveal_seed();
	must(!call(probe, PROBE_SECRETS, &secrets) && needles_found(seed, 2) == 2);
	hide_seed();
	is(needles_found(secrets.needles, PROBE_NEEDLES) + needles_found(seed, 2), 0,
	   "%s: dtab_destroy() leaves neither tables nor seed", name);

	fd = dev_open();
	is(seeds_left_by_create(), 0, "%s: CREATE keeps no copy of the seed", name);
	must(!result && needles_found(secrets.needles, PROBE_NEEDLES) == PROBE_NEEDLES);
	secrets.params.pad = 1;
	is(seeds_left_by_create(), 0, "%s: nor does a refused CREATE", name);
	must(result == EINVAL);

	must(by_replacing ? !dev_create(fd, &other) : !close(fd));
	is(needles_found(secrets.needles, PROBE_NEEDLES), 0, "%s: %s leaves no tables", name,
	   by_replacing ? "replacing it" : "closing");
	must(!by_replacing || !close(fd));
}

/* The loader keeps the parameter's text, but the module keeps nothing. */
static void check_parameter(void)
{
	char text[sizeof("seed=") + 2 * DTAB_SEED_BYTES] = "seed=";

	for (size_t i = 0; i < 4; i++)
		put(seed, i, 64, test_key(100 + i, 64));
	for (int i = 0; i < DTAB_SEED_BYTES; i++)
		sprintf(text + strlen(text), "%02x", (uint8_t)~((uint8_t *)seed)[i]);
	must(!close(probe) && !unload("dtab_probe") && !unload("dtab"));
	must(!load("dtab", text) && !load("dtab_probe", "") && read_number(SYSFS "seeded"));
	probe = probe_open();
	is(needles_found(seed, 2), 0, "the parameter seed is wiped after loading");
}

int main(void)
{
	must(!load("dtab_probe", ""));
	probe = probe_open();
	check("compact32", (struct dtab_params){ .scheme = DTAB_COMPACT32 }, true);
	check("double32", (struct dtab_params){ .scheme = DTAB_DOUBLE32 }, false);
	check("recursive", (struct dtab_params){ .scheme = DTAB_RECURSIVE }, true);
	check("simple", (struct dtab_params){ .scheme = DTAB_SIMPLE, .key_bits = 64 }, false);
	check("poly", (struct dtab_params){ .scheme = DTAB_POLY, .key_bits = 64 }, false);
	check("grid", (struct dtab_params){ .scheme = DTAB_GRID }, true);
	check("word", (struct dtab_params){ .scheme = DTAB_WORD }, false);
	check("a small word", (struct dtab_params){ .scheme = DTAB_WORD, .k = 2 }, true);
	check_parameter();
	return done();
}
