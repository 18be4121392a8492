// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Refusing tables that the machine cannot spare, since a user may ask for any size. */
#include <linux/cpuset.h>
#include <linux/mempolicy.h>

#include "cgroup.h"
#include "pages.h"

/* A 32-bit machine's area is small, and its stacks, modules and drivers need it too. */
#define VMALLOC_SHARE	((VMALLOC_END - VMALLOC_START) / 2)

/* How much of the vmalloc area the tables take, and how much is being allocated. */
static atomic_long_t vmalloc_bytes, pending_bytes;

/* What the kernel could take from @zone, before it must kill or swap. */
static long zone_room(struct zone *zone)
{
	long cma_free = zone_page_state(zone, NR_FREE_CMA_PAGES);
	long free = zone_page_state(zone, NR_FREE_PAGES) - cma_free - high_wmark_pages(zone) -
		    zone->lowmem_reserve[ZONE_NORMAL] - zone->nr_reserved_highatomic;
	/* Dropping the file pages that lie in CMA would gain nothing. */
	long file = zone_page_state(zone, NR_ZONE_ACTIVE_FILE) +
		    zone_page_state(zone, NR_ZONE_INACTIVE_FILE) -
		    zone_page_state(zone, NR_ZONE_WRITE_PENDING) -
		    (dtab_zone_cma_pages(zone) - cma_free);

	return max(free + max(file, 0L), 0L);
}

/* The kernel ignores a limit that would leave it no node. */
static void narrow(nodemask_t *nodes, const nodemask_t *limit)
{
	if (nodes_intersects(*nodes, *limit))
		nodes_and(*nodes, *nodes, *limit);
}

/*
 * The room in zones @first to @last. si_mem_available() alone would also count
 * movable and CMA memory, which the tables cannot take, and all nodes.
 *
 * The kernel does let its own allocations spill out of a cpuset, but only once
 * the cpuset's nodes are full. The next page fault in it would then wake the OOM
 * killer, so the other nodes do not count.
 */
static unsigned long available_pages(int first, int last)
{
	/* Despite the name, these are all the nodes that have more than movable memory. */
	nodemask_t nodes = node_states[N_HIGH_MEMORY];
	long pages = 0;
	int node, i;

	narrow(&nodes, &cpuset_current_mems_allowed);
	narrow(&nodes, dtab_bound_nodes());
	for_each_node_mask(node, nodes) {
		if (first <= ZONE_NORMAL)
			pages += dtab_node_slab_pages(node) / 2;
		for (i = first; i <= last; i++)
			pages += zone_room(&NODE_DATA(node)->node_zones[i]);
	}
	return min(pages, si_mem_available());
}

static unsigned long least_margin(void)
{
	return min_t(unsigned long, totalram_pages() / 16, SZ_64M / PAGE_SIZE);
}

/*
 * The tables' own allocations never wake the OOM killer, but the next one by
 * anyone would if they took all there is. An eighth of what is available does
 * not suffice as a margin: a run of functions would wear it down to nothing.
 */
static unsigned long less_margin(unsigned long pages)
{
	return pages - min(pages, max(pages / 8, least_margin()));
}

/* Only vmalloc takes high memory, and it needs some low memory to keep track of that. */
static unsigned long spare_high_pages(unsigned long low)
{
	unsigned long used = atomic_long_read(&vmalloc_bytes), high;

	if (!IS_ENABLED(CONFIG_HIGHMEM) || low < least_margin() / 2 || used >= VMALLOC_SHARE)
		return 0;
	high = available_pages(ZONE_NORMAL + 1, gfp_zone(__GFP_HIGHMEM));
	return min_t(unsigned long, less_margin(high), (VMALLOC_SHARE - used) >> PAGE_SHIFT);
}

bool dtab_mem_fits(u64 bytes)
{
	unsigned long low;

	if (bytes <= DTAB_SMALL_BYTES)
		return true;
	low = available_pages(0, ZONE_NORMAL);
	return bytes >> PAGE_SHIFT <= less_margin(low) + spare_high_pages(low);
}

static void *alloc_virtual(size_t bytes, gfp_t gfp)
{
	void *mem = NULL;

	if (bytes > VMALLOC_SHARE)
		return NULL;
	if ((unsigned long)atomic_long_add_return(bytes, &vmalloc_bytes) <= VMALLOC_SHARE)
		mem = dtab_alloc_virtual(bytes, gfp);
	if (!mem)
		atomic_long_sub(bytes, &vmalloc_bytes);
	return mem;
}

/* A block's first page is ours, and its private field remembers the block's payer. */
static struct page *first_page(const void *mem)
{
	return is_vmalloc_addr(mem) ? vmalloc_to_page(mem) : virt_to_page(mem);
}

void *dtab_alloc_large(size_t bytes, gfp_t gfp)
{
	struct dtab_payer *payer = gfp & __GFP_ACCOUNT ? dtab_payer_charge(bytes) : NULL;
	unsigned long all;
	void *mem = NULL;

	if (IS_ERR(payer))
		return NULL;
	/* The whole function did fit, but others may be building theirs too. */
	all = atomic_long_add_return(bytes, &pending_bytes);
	if (bytes <= DTAB_SMALL_BYTES ||
	    all >> PAGE_SHIFT <= less_margin(available_pages(0, ZONE_NORMAL)))
		mem = dtab_alloc_direct(bytes, gfp) ?: alloc_virtual(bytes, gfp);
	else if (dtab_mem_fits(all))	/* thanks to high memory */
		mem = alloc_virtual(bytes, gfp);
	atomic_long_sub(bytes, &pending_bytes);
	if (!mem) {
		dtab_payer_uncharge(payer, bytes);
		return NULL;
	}

	set_page_private(first_page(mem), (unsigned long)payer);
	return mem;
}

void dtab_free_large(void *mem, size_t bytes)
{
	struct page *page = first_page(mem);
	struct dtab_payer *payer = (struct dtab_payer *)page_private(page);

	set_page_private(page, 0);
	if (is_vmalloc_addr(mem))
		atomic_long_sub(bytes, &vmalloc_bytes);
	dtab_free_pages(mem, bytes);
	dtab_payer_uncharge(payer, bytes);
}
