// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Exact numbers from text. strtoul() would let a sign, spaces and octal through. */
#include <ctype.h>
#include <string.h>
#include <linux/kernel.h>

#include "fraction.h"

const char *dtab_scan_decimal(const char *text, u64 *value)
{
	const char *p;

	*value = 0;
	for (p = text; isdigit((u8)*p); p++) {
		if (__builtin_mul_overflow(*value, 10, value) ||
		    __builtin_add_overflow(*value, *p - '0', value))
			return NULL;
	}
	return p == text ? NULL : p;
}

u64 dtab_gcd(u64 a, u64 b)
{
	return b ? dtab_gcd(b, a % b) : a;
}

/* Reads digits with a point and an exponent as @digits * 10^-@scale. Returns their end, or NULL. */
static const char *scan_scaled(const char *p, u64 *digits, long *scale)
{
	bool point = false, any = false, negative;
	long zeros = 0;
	u64 exponent;

	*digits = 0;
	*scale = 0;
	for (; isdigit((u8)*p) || (*p == '.' && !point); p++) {
		*scale += point;
		point |= *p == '.';
		any |= *p != '.';
		/* Zeros are put off, so that trailing ones cannot overflow. */
		for (zeros += *p != '.'; *p > '0' && zeros; zeros--) {
			if (__builtin_mul_overflow(*digits, 10, digits))
				return NULL;
		}
		if (*p != '.' && __builtin_add_overflow(*digits, *p - '0', digits))
			return NULL;
	}
	*scale -= zeros;
	if (!any || (*p | 0x20) != 'e')
		return any ? p : NULL;
	negative = *++p == '-';
	p = dtab_scan_decimal(p + (negative || *p == '+'), &exponent);
	*scale += (negative ? 1 : -1) * (long)min_t(u64, exponent, 9999);
	return p;
}

bool dtab_fraction_parse(const char *text, struct fraction *f)
{
	const char *end = dtab_scan_decimal(text, &f->num);
	u64 common;
	long scale;

	if (end && *end == '/') {
		end = dtab_scan_decimal(end + 1, &f->den);
		return end && !*end && f->den;
	}
	end = scan_scaled(text, &f->num, &scale);
	if (!end || (*end && strcmp(end, "%")))
		return false;
	for (f->den = 1, scale += *end ? 2 : 0; scale > 0; scale--) {
		common = dtab_gcd(f->num, 10);
		f->num /= common;
		if (__builtin_mul_overflow(f->den, 10 / common, &f->den))
			return false;
	}
	for (; scale < 0; scale++) {
		if (__builtin_mul_overflow(f->num, 10, &f->num))
			return false;
	}
	return true;
}

bool dtab_ratio_parse(const char *text, struct fraction *f)
{
	u64 common;

	if (!dtab_fraction_parse(text, f) || !f->num)
		return false;
	common = dtab_gcd(f->num, f->den);
	f->num /= common;
	f->den /= common;
	return true;
}

bool dtab_rate_parse(const char *text, struct fraction *f)
{
	return dtab_ratio_parse(text, f) && f->num <= f->den;
}
