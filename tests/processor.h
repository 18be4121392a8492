/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * What the processor says of itself. A test that asked dtab instead would skip a
 * path that is wrongly off, where it should fail.
 */
#ifndef _DTAB_PROCESSOR_H
#define _DTAB_PROCESSOR_H

#include <sys/auxv.h>

#include "core/platform.h"
#include "tap.h"

#ifdef __x86_64__
#include <cpuid.h>

/* The bits of XCR0 by which the system says that it saves those registers. */
#define SAVES_YMM	0x06
#define SAVES_ZMM	0xe6

static inline bool all_of(u32 bits, u32 wanted)
{
	return (bits & wanted) == wanted;
}

static inline bool processor_has(enum dtab_feature feature)
{
	u32 c1 = 0, b7 = 0, c7 = 0, xcr0 = 0, unused;

	__get_cpuid(1, &unused, &unused, &c1, &unused);
	__get_cpuid_count(7, 0, &unused, &b7, &c7, &unused);
	if (c1 & bit_OSXSAVE)
		asm volatile("xgetbv" : "=a"(xcr0), "=d"(unused) : "c"(0));
	switch (feature) {
	case DTAB_AVX2:
		return all_of(xcr0, SAVES_YMM) && b7 & bit_AVX2;
	case DTAB_IFMA:
		return all_of(xcr0, SAVES_ZMM) && all_of(b7, bit_AVX512F | bit_AVX512IFMA);
	case DTAB_CLMUL128:
		return all_of(c1, bit_PCLMUL | bit_SSSE3);
	case DTAB_CLMUL256:
		return all_of(xcr0, SAVES_YMM) && c7 & bit_VPCLMULQDQ &&
		       all_of(b7, bit_AVX2 | bit_BMI2);
	case DTAB_CLMUL512:
		return all_of(xcr0, SAVES_ZMM) && c7 & bit_VPCLMULQDQ &&
		       all_of(b7, bit_AVX512BW | bit_AVX512VL | bit_BMI2);
	}
	return false;
}
#elif defined(__AARCH64EL__)
static inline bool processor_has(enum dtab_feature feature)
{
	return feature == DTAB_CLMUL128 && getauxval(AT_HWCAP) & HWCAP_PMULL;
}
#else
static inline bool processor_has(enum dtab_feature feature)
{
	return false;
}
#endif

/* Whether the processor has @feature. If not, the test @name is reported as skipped. */
static inline bool has_or_skip(enum dtab_feature feature, const char *name)
{
	if (processor_has(feature))
		return true;
	tap_skip(name, "this processor lacks the instructions");
	return false;
}

#endif /* _DTAB_PROCESSOR_H */
