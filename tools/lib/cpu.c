// SPDX-License-Identifier: GPL-2.0 OR MIT
/* What the processor offers the core in userspace; see core/platform.h. */
#include <sys/auxv.h>

#include "core/platform.h"

#if DTAB_HAVE_AVX2
#define HAS	__builtin_cpu_supports

bool dtab_cpu_has(enum dtab_feature feature)
{
	/* The caller may be a constructor that runs before the compiler's own. */
	__builtin_cpu_init();
	switch (feature) {
	case DTAB_AVX2:
		return HAS("avx2");
	case DTAB_IFMA:
		return HAS("avx512f") && HAS("avx512ifma");
	case DTAB_CLMUL128:
		return HAS("pclmul") && HAS("ssse3");
	case DTAB_CLMUL256:
		return HAS("vpclmulqdq") && HAS("avx2") && HAS("bmi2");
	case DTAB_CLMUL512:
		return HAS("vpclmulqdq") && HAS("avx512bw") && HAS("avx512vl") && HAS("bmi2");
	}
	return false;
}
#elif DTAB_HAVE_NEON
bool dtab_cpu_has(enum dtab_feature feature)
{
	return feature == DTAB_CLMUL128 && getauxval(AT_HWCAP) & HWCAP_PMULL;
}
#else
bool dtab_cpu_has(enum dtab_feature feature)
{
	return false;
}
#endif

bool dtab_vector_begin(struct dtab_stretch *s)
{
	return true;
}

void dtab_vector_end(struct dtab_stretch *s)
{
}
