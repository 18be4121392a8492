/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef _DTAB_SHIM_MATH64_H
#define _DTAB_SHIM_MATH64_H

#include <linux/types.h>

static inline s64 div_s64(s64 dividend, s32 divisor)
{
	return dividend / divisor;
}

#endif
