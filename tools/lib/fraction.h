/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Exact numbers from text, which the command and the Python package must read alike. */
#ifndef _DTAB_LIB_FRACTION_H
#define _DTAB_LIB_FRACTION_H

#include <linux/types.h>

struct fraction {
	u64 num, den;
};

u64 dtab_gcd(u64 a, u64 b);

/* Reads the digits that @text starts with. Returns their end; NULL if none, or on overflow. */
const char *dtab_scan_decimal(const char *text, u64 *value);

/* Whether all of @text is a number such as 0.01, 1e-2, 1% or 1/100, whose terms fit @f. */
bool dtab_fraction_parse(const char *text, struct fraction *f);
/* The same for a number above 0. It leaves @f in lowest terms. */
bool dtab_ratio_parse(const char *text, struct fraction *f);
/* The same for a number above 0 and at most 1. */
bool dtab_rate_parse(const char *text, struct fraction *f);

#endif /* _DTAB_LIB_FRACTION_H */
