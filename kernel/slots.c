// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The published functions, as their readers see them. */
#include <linux/cache.h>
#include <linux/nospec.h>

#include "slots.h"

struct dtab __rcu *dtab_slots[DTAB_SLOTS] __read_mostly;

const struct dtab *dtab_slot(u32 slot)
{
	if (slot >= DTAB_SLOTS)
		return NULL;
	return rcu_dereference(dtab_slots[array_index_nospec(slot, DTAB_SLOTS)]);
}

int dtab_slot_describe(struct dtab_ioc_slot *desc)
{
	const struct dtab *published;

	rcu_read_lock();
	published = dtab_slot(desc->slot);
	if (published) {
		desc->fingerprint = published->fingerprint;
		desc->info = published->info;
	}
	rcu_read_unlock();
	return published ? 0 : -ENOENT;
}
