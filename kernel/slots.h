/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The published functions, as their readers see them. publish.c changes them. */
#ifndef _DTAB_SLOTS_H
#define _DTAB_SLOTS_H

#include <linux/rcupdate.h>
#include <dtab/ioctl.h>

#include "../core/function.h"

/* A function does not change while it is in a slot. */
extern struct dtab __rcu *dtab_slots[DTAB_SLOTS];

/* Under rcu_read_lock(). Returns NULL for a slot that is empty or does not exist. */
const struct dtab *dtab_slot(u32 slot);

/* Fills in the rest of @desc for its slot, or returns -ENOENT. */
int dtab_slot_describe(struct dtab_ioc_slot *desc);

#endif /* _DTAB_SLOTS_H */
