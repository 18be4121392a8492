// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Every scheme through the device and as a parameter, where the kernel runs natively.
 * The largest are tried in only some of their four forms, and in all with DTAB_FULL=1.
 *
 * guest: -k uml --memory 4096 --timeout 900 --no-load --lib dtab
 * guest: --module tests/guest/probe
 * guest: --program tests/guest/test_large.c,guest.c,agree.c
 */
#include <dtab/dtab.h>

#include "suites.h"

#define FORMS	4

static const struct kind {
	struct dtab_params params;
	/* Bit 2s + w: seeded if s, and with 64-bit hashes if w. */
	unsigned int quick_forms;
} kinds[] = {
	{ { .scheme = DTAB_SIMPLE, .key_bits = 32 }, 0xf },
	{ { .scheme = DTAB_SIMPLE, .key_bits = 64 }, 0xf },
	{ { .scheme = DTAB_POLY, .key_bits = 32 }, 0xf },
	{ { .scheme = DTAB_POLY, .key_bits = 64 }, 0xf },
	{ { .scheme = DTAB_POLY, .key_bits = 32, .k = 1000 }, 0xf },
	{ { .scheme = DTAB_POLY, .key_bits = 64, .k = DTAB_MAX_K }, 0x8 },
	{ { .scheme = DTAB_GRID, .key_bits = 32 }, 0xf },
	{ { .scheme = DTAB_GRID, .key_bits = 32, .k = DTAB_MAX_K }, 0x8 },
	{ { .scheme = DTAB_WORD, .key_bits = 64 }, 0xf },
	{ { .scheme = DTAB_WORD, .key_bits = 64, .k = DTAB_MAX_K }, 0x8 },
	{ { .scheme = DTAB_AUTO, .key_bits = 32 }, 0xf },
	{ { .scheme = DTAB_AUTO, .key_bits = 64 }, 0xf },
	{ { .scheme = DTAB_COMPACT32, .key_bits = 32 }, 0xf },
	{ { .scheme = DTAB_DOUBLE32, .key_bits = 32 }, 0xf },
	{ { .scheme = DTAB_RECURSIVE, .key_bits = 32 }, 0xf },
	{ { .scheme = DTAB_DOUBLE, .key_bits = 32 }, 0xf },
	{ { .scheme = DTAB_DOUBLE, .key_bits = 32, .k = 256 }, 0x1 },
	{ { .scheme = DTAB_DOUBLE, .key_bits = 32, .k = 1000 }, 0x1 },
	{ { .scheme = DTAB_TRIPLE64, .key_bits = 64 }, 0x4 },
	/* The quick run has these as the device function, in as_parameter(). */
	{ { .scheme = DTAB_DOUBLE, .key_bits = 64 }, 0 },
	{ { .scheme = DTAB_RECURSIVE, .key_bits = 64 }, 0 },
	{ { .scheme = DTAB_DOUBLE64, .key_bits = 64 }, 0 },
};

static void through_the_device(void)
{
	must(!load("dtab", "max_user_bytes=4000000000") && !load("dtab_probe", ""));
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		for (unsigned int form = 0; form < FORMS; form++) {
			struct dtab_params params = kinds[i].params;

			params.hash_bits = 32 << form % 2;
			params.flags = form / 2 ? DTAB_SEEDED : 0;
			params.seed[i % DTAB_SEED_BYTES] = form / 2;
			if (full_size() || kinds[i].quick_forms >> form & 1)
				test_function(&params);
		}
	}
	is(stat_of("user_bytes"), 0, "nothing is left");
	must(!unload("dtab_probe") && !unload("dtab"));
}

static bool names(const char *path, uint32_t scheme)
{
	char line[32];

	snprintf(line, sizeof(line), "%s\n", dtab_scheme_name(scheme));
	return !strcmp(read_text(path), line);
}

static void as_parameter(uint32_t bits, uint32_t scheme)
{
	/* A program would choose grid or clmul, whose single calls need vectors. */
	const uint32_t fastest = bits == 32 ? DTAB_COMPACT32 : DTAB_WORD;
	const struct dtab_params params = {
		.scheme = scheme == DTAB_FASTEST ? fastest : scheme,
		.key_bits = bits, .k = 100,
	};
	struct dtab_info want, info;
	struct probe_hash exported;
	bool wide = bits == 64;
	char parameter[32];
	int fd;

	snprintf(parameter, sizeof(parameter), "scheme%u=%s", bits, dtab_scheme_name(scheme));
	if (!is(load("dtab", parameter), 0, "%s loads", parameter))
		return;
	must(!load("dtab_probe", "") && !probe_hash(NULL, bits, &exported));
	must(!dtab_check(&params, &want, NULL));
	fd = dev_open();
	info = dev_info(fd, bits);
	ok(!memcmp(&info, &want, sizeof(info)) && info.k >= 100 &&
	   names(wide ? PARAMETERS "scheme64" : PARAMETERS "scheme32", scheme) &&
	   names(wide ? SYSFS "scheme64" : SYSFS "scheme", want.scheme) &&
	   read_number(wide ? SYSFS "independence64" : SYSFS "independence") == want.k &&
	   read_number(wide ? SYSFS "table_bytes64" : SYSFS "table_bytes") ==
	   (long long)want.table_bytes,
	   "%s is described by sysfs and the device", parameter);
	ok(!memcmp(exported.single, exported.batch, sizeof(exported.batch)) &&
	   exported.single[0] != exported.single[1] &&
	   exported.single[0] != dev_one(fd, &info, exported.keys[0]),
	   "%s hashes, and the device's function is another", parameter);
	close(fd);
	must(!unload("dtab_probe") && !unload("dtab"));
}

int main(void)
{
	static const uint32_t schemes[] = {
		DTAB_POLY, DTAB_AUTO, DTAB_DOUBLE, DTAB_TRIPLE64, DTAB_RECURSIVE, DTAB_DOUBLE64,
		DTAB_WORD, DTAB_CLMUL, DTAB_FASTEST,
	}, narrow[] = {
		DTAB_COMPACT32, DTAB_DOUBLE32, DTAB_GRID, DTAB_POLY, DTAB_DOUBLE, DTAB_AUTO,
		DTAB_FASTEST,
	};
	long long before = kernel_bytes();

	through_the_device();
	for (size_t i = 0; i < ARRAY_SIZE(schemes); i++)
		as_parameter(64, schemes[i]);
	for (size_t i = 0; i < ARRAY_SIZE(narrow); i++)
		as_parameter(32, narrow[i]);
	ok(kernel_bytes() - before < 16 * MIB, "of all those gigabytes only page tables stay");
	return done();
}
