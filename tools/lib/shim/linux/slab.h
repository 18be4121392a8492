/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef _DTAB_SHIM_SLAB_H
#define _DTAB_SHIM_SLAB_H

#include <errno.h>
#include <stdlib.h>
#include <linux/kernel.h>

#define GFP_KERNEL		0
#define GFP_KERNEL_ACCOUNT	1

/* No call of the library changes errno, and an allocator may do so even as it succeeds. */
static inline void *kcalloc(size_t n, size_t size, gfp_t gfp)
{
	int error = errno;
	void *p = calloc(n, size);

	/* A compiler may assume that calloc() and free() leave errno alone. */
	barrier();
	errno = error;
	return p;
}

static inline void kfree(void *p)
{
	int error = errno;

	free(p);
	barrier();
	errno = error;
}

#define kzalloc(size, gfp)	kcalloc(1, size, gfp)

#endif
