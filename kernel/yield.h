/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* How the module's long calls share the machine. */
#ifndef _DTAB_YIELD_H
#define _DTAB_YIELD_H

#include <linux/freezer.h>

#include "../core/platform.h"

/*
 * dtab_yield() for an ioctl or the loader, at a point where it holds no lock.
 * Suspend may freeze the task here. The core cannot do that by itself, because
 * a caller of dtab_create() may hold locks of its own.
 */
static inline int dtab_yield_or_freeze(void)
{
	try_to_freeze();
	return dtab_yield();
}

#endif /* _DTAB_YIELD_H */
