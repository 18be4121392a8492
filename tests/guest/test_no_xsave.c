// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Batches where the processor has AVX2, but the kernel does not save its registers.
 *
 * guest: -k 6.12 --append noxsave --lib dtab --module tests/guest/probe
 * guest: --program tests/guest/test_no_xsave.c,guest.c,agree.c
 */
#include <cpuid.h>

#include "suites.h"

int main(void)
{
	unsigned int a, b, c, d;

	must(__get_cpuid_count(7, 0, &a, &b, &c, &d) && b & bit_AVX2);
	must(__get_cpuid(1, &a, &b, &c, &d) && !(c & bit_OSXSAVE));
	must(!load("dtab_probe", ""));
	test_function(&(struct dtab_params){ DTAB_GRID, DTAB_SEEDED, 32, 32, .k = 16 });
	test_function(&(struct dtab_params){ DTAB_WORD, DTAB_SEEDED, 64, 64, .k = 100 });
	test_function(&(struct dtab_params){ DTAB_CLMUL, DTAB_SEEDED, 64, 64, .k = 100 });
	return done();
}
