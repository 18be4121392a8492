// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The memory of tables. */
#include <linux/log2.h>

#include "pages.h"

/*
 * A small block comes from kmalloc(), and shares its page. Its cgroup is charged
 * for it as for any slab object, but there is no payer to remember that.
 */
static bool is_small(size_t bytes)
{
	return bytes <= PAGE_SIZE / 2;
}

/* kmalloc() aligns a power of two to its size, and so a small block to a cache line. */
size_t dtab_mem_size(size_t bytes)
{
	if (is_small(bytes))
		return roundup_pow_of_two(max_t(size_t, bytes, DTAB_LINE_BYTES));
	return PAGE_ALIGN(bytes);
}

void *dtab_mem_alloc(size_t bytes, gfp_t gfp)
{
	void *mem;

	gfp |= __GFP_NORETRY | __GFP_NOWARN;
	mem = is_small(bytes) ? kmalloc(dtab_mem_size(bytes), gfp) : dtab_alloc_large(bytes, gfp);
	/* Random words would pass for pointers, and hide others' leaks. */
	if (mem)
		kmemleak_no_scan(mem);
	return mem;
}
EXPORT_SYMBOL_IF_KUNIT(dtab_mem_alloc);

void dtab_mem_free(void *mem, size_t bytes)
{
	if (is_small(bytes))
		kfree(mem);
	else
		dtab_free_large(mem, bytes);
}
EXPORT_SYMBOL_IF_KUNIT(dtab_mem_free);
