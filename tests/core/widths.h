/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Runs a test with and without AVX-512. Link with --wrap=dtab_cpu_has. */
#ifndef _DTAB_WIDTHS_H
#define _DTAB_WIDTHS_H

#include "agree.h"

static bool wide;

typeof(dtab_cpu_has) __real_dtab_cpu_has, __wrap_dtab_cpu_has;

bool __wrap_dtab_cpu_has(enum dtab_feature feature)
{
	return (wide || feature != DTAB_IFMA) && __real_dtab_cpu_has(feature);
}

static const char *width(void)
{
	return wide ? "with AVX-512" : "without AVX-512";
}

/* Turns AVX-512 on, or says that @what is skipped. */
static bool widen(const char *what)
{
	wide = true;
	return has_or_skip(DTAB_IFMA, what);
}

#endif /* _DTAB_WIDTHS_H */
