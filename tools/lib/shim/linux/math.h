/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef _DTAB_SHIM_MATH_H
#define _DTAB_SHIM_MATH_H

#include <linux/types.h>

static inline u64 int_pow(u64 base, unsigned int exp)
{
	u64 power = 1;

	while (exp--)
		power *= base;
	return power;
}

#endif
