// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Refusing tables that the caller's cgroup cannot hold.
 *
 * Trying would be harmless to the caller, whose allocation just fails. But by
 * then the tables have filled the cgroup, and the next page fault of a neighbour
 * wakes the OOM killer. So a request is first compared with memory.max, less the
 * memory that the cgroup is known to be unable to give back.
 *
 * That known memory is the whole pages of dtab's own tables, which this file
 * counts. The kernel does not tell modules what the rest of a cgroup's usage is
 * made of, and the page cache and much of the slab can be reclaimed.
 */
#include <linux/err.h>
#include <linux/list.h>
#include <linux/memcontrol.h>
#include <linux/mutex.h>
#include <linux/pfn.h>
#include <linux/slab.h>

#include "cgroup.h"

#if DTAB_HAVE_KMEM_ACCOUNTING
/**
 * struct dtab_payer - a cgroup that pays for some tables
 * @node: in the list of all payers
 * @memcg: the cgroup, to which it holds a reference
 * @pages: the size of those tables; the payer goes when that reaches zero
 */
struct dtab_payer {
	struct list_head node;
	struct mem_cgroup *memcg;
	unsigned long pages;
};

static DEFINE_MUTEX(payers_lock);
static LIST_HEAD(payers);

/* Returns a reference, or NULL if kernel memory is not accounted. */
static struct mem_cgroup *get_current_memcg(void)
{
	struct mem_cgroup *memcg;

	if (!dtab_kmem_is_accounted())
		return NULL;
	rcu_read_lock();
	do {
		memcg = mem_cgroup_from_task(current);
	} while (!css_tryget(&memcg->css));
	rcu_read_unlock();
	return memcg;
}

/* The tables that @top and the cgroups below it pay for. */
static u64 pages_under(struct mem_cgroup *top)
{
	struct dtab_payer *payer;
	u64 pages = 0;

	lockdep_assert_held(&payers_lock);
	list_for_each_entry(payer, &payers, node) {
		if (mem_cgroup_is_descendant(payer->memcg, top))
			pages += payer->pages;
	}
	return pages;
}

static bool fits(struct mem_cgroup *memcg, u64 pages)
{
	for (; memcg; memcg = parent_mem_cgroup(memcg)) {
		unsigned long limit = READ_ONCE(memcg->memory.max);

		if (limit != PAGE_COUNTER_MAX && pages_under(memcg) + pages > limit)
			return false;
	}
	return true;
}

bool dtab_cgroup_fits(u64 bytes)
{
	struct mem_cgroup *memcg = get_current_memcg();
	bool room;

	mutex_lock(&payers_lock);
	room = fits(memcg, PFN_UP(bytes));
	mutex_unlock(&payers_lock);
	mem_cgroup_put(memcg);
	return room;
}

static struct dtab_payer *find_or_add(struct mem_cgroup *memcg)
{
	struct dtab_payer *payer;

	list_for_each_entry(payer, &payers, node) {
		if (payer->memcg == memcg)
			return payer;
	}
	/* Not accounted: a cgroup that is being throttled must not hold the lock for long. */
	payer = kzalloc(sizeof(*payer), GFP_KERNEL);
	if (!payer)
		return NULL;
	css_get(&memcg->css);
	payer->memcg = memcg;
	list_add(&payer->node, &payers);
	return payer;
}

/* It checks again, because two requests may each have fitted without the other. */
struct dtab_payer *dtab_payer_charge(size_t bytes)
{
	struct mem_cgroup *memcg = get_current_memcg();
	struct dtab_payer *payer;

	if (!memcg)
		return NULL;
	mutex_lock(&payers_lock);
	payer = fits(memcg, PFN_UP(bytes)) ? find_or_add(memcg) : NULL;
	if (payer)
		payer->pages += PFN_UP(bytes);
	mutex_unlock(&payers_lock);
	mem_cgroup_put(memcg);
	return payer ?: ERR_PTR(-ENOMEM);
}

void dtab_payer_uncharge(struct dtab_payer *payer, size_t bytes)
{
	if (!payer)
		return;
	mutex_lock(&payers_lock);
	payer->pages -= PFN_UP(bytes);
	if (!payer->pages) {
		list_del(&payer->node);
		mem_cgroup_put(payer->memcg);
		kfree(payer);
	}
	mutex_unlock(&payers_lock);
}
#else
bool dtab_cgroup_fits(u64 bytes)
{
	return true;
}

struct dtab_payer *dtab_payer_charge(size_t bytes)
{
	return NULL;
}

void dtab_payer_uncharge(struct dtab_payer *payer, size_t bytes)
{
}
#endif
