/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Where the large blocks of tables come from. */
#ifndef _DTAB_PAGES_H
#define _DTAB_PAGES_H

#include <linux/gfp.h>
#include <linux/kmemleak.h>
#include <linux/mm.h>
#include <linux/slab.h>
#include <linux/vmalloc.h>

#include "../core/platform.h"

/*
 * vmalloc_huge() rounds up to whole huge pages, which would make double32's 15
 * MiB into 18. The direct map has huge pages too, and wastes nothing.
 */
static inline void *dtab_alloc_direct(size_t bytes, gfp_t gfp)
{
	void *mem = NULL;

	if (bytes <= min_t(size_t, DTAB_BLOCK_BYTES, KMALLOC_MAX_SIZE))
		mem = alloc_pages_exact(bytes, gfp);
	if (mem)
		kmemleak_alloc(mem, bytes, 1, gfp);
	return mem;
}

/*
 * @gfp has __GFP_NORETRY, which vmalloc honours only in part. It passes the flag
 * on for the pages and their array, so those fail before anyone is killed. Older
 * kernels take the page tables with plain GFP_KERNEL all the same, and so call
 * the flag unsupported. Page tables are at most a 256th of the size, and no
 * cgroup pays for them, so the margin of dtab_mem_fits() covers them.
 *
 * Nothing else will do. Without the flag a full cgroup would kill, and vmap()
 * of our own pages takes its page tables in the same way, but maps no huge pages.
 */
static inline void *dtab_alloc_virtual(size_t bytes, gfp_t gfp)
{
	return IS_ALIGNED(bytes, PMD_SIZE) ? vmalloc_huge(bytes, gfp) : __vmalloc(bytes, gfp);
}

static inline void dtab_free_pages(void *mem, size_t bytes)
{
	if (is_vmalloc_addr(mem)) {
		vfree(mem);
	} else {
		kmemleak_free(mem);
		free_pages_exact(mem, bytes);
	}
}

#ifdef CONFIG_DTAB_DEV
/* guard.c. The first also fails if the machine or the caller's cgroup cannot spare the block. */
void *dtab_alloc_large(size_t bytes, gfp_t gfp);
void dtab_free_large(void *mem, size_t bytes);
#else
static inline void *dtab_alloc_large(size_t bytes, gfp_t gfp)
{
	return dtab_alloc_direct(bytes, gfp) ?: dtab_alloc_virtual(bytes, gfp);
}

static inline void dtab_free_large(void *mem, size_t bytes)
{
	dtab_free_pages(mem, bytes);
}
#endif

#endif /* _DTAB_PAGES_H */
