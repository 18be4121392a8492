// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Batches on a processor where an AVX2 instruction would be an oops.
 *
 * guest: -k 6.12,6.1 --cpu Nehalem --cpus 2 --append preempt=full
 * guest: --lib dtab --module tests/guest/probe
 * guest: --program tests/guest/test_no_avx2.c,guest.c,agree.c,storm.c
 */
#include "suites.h"

int main(void)
{
	struct dtab_params poly = { .scheme = DTAB_POLY, .flags = DTAB_SEEDED, .hash_bits = 32 };

	must(!strstr(read_text("/proc/cpuinfo"), "avx"));
	test_storm();
	must(!load("dtab_probe", ""));
	for (poly.key_bits = 32; poly.key_bits <= 64; poly.key_bits += 32)
		test_function(&poly);
	test_function(&(struct dtab_params){ DTAB_GRID, DTAB_SEEDED, 32, 32, .k = 100 });
	test_function(&(struct dtab_params){ DTAB_WORD, DTAB_SEEDED, 64, 64, .k = 100 });
	test_function(&(struct dtab_params){ DTAB_CLMUL, DTAB_SEEDED, 64, 64, .k = 100 });
	test_function(&(struct dtab_params){ DTAB_COMPACT32, DTAB_SEEDED, 32, 32, .k = 100 });
	return done();
}
