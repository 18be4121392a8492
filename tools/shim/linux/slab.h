/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef _DTAB_SHIM_SLAB_H
#define _DTAB_SHIM_SLAB_H

#include <stdlib.h>

#define GFP_KERNEL		0
#define GFP_KERNEL_ACCOUNT	1

#define kcalloc(n, size, gfp)	((void)(gfp), calloc(n, size))
#define kzalloc(size, gfp)	kcalloc(1, size, gfp)
#define kfree(p)		free(p)

#endif
