// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Filling and emptying the slots of published functions. See dtab(4). */
#include <linux/capability.h>
#include <linux/mutex.h>
#include <linux/nospec.h>
#include <linux/uaccess.h>

#include "publish.h"
#include "sysfs.h"
#include "yield.h"

/*
 * Held to change a slot, and until the readers of its old function are gone.
 * So a program that is one RCU reader cannot meet two widths in one slot.
 */
static DEFINE_MUTEX(slots_lock);

static struct dtab *occupant(u32 slot)
{
	return rcu_dereference_protected(dtab_slots[slot], lockdep_is_held(&slots_lock));
}

static void replace(u32 slot, struct dtab *new)
{
	struct dtab *old = occupant(slot);

	rcu_assign_pointer(dtab_slots[slot], new);
	if (old)
		synchronize_rcu();
	dtab_core_destroy(old);
}

static int check_request(u32 *slot, u32 flags)
{
	if (flags || *slot >= DTAB_SLOTS)
		return -EINVAL;
	*slot = array_index_nospec(*slot, DTAB_SLOTS);
	return 0;
}

/* Programs that use a slot rely on its widths. */
static int check_widths(u32 slot, const struct dtab_info *info)
{
	struct dtab_ioc_slot now = { .slot = slot };

	if (dtab_slot_describe(&now))
		return 0;
	if (now.info.key_bits != info->key_bits || now.info.hash_bits != info->hash_bits)
		return -EEXIST;
	return 0;
}

/* On success the slot owns @made. */
static int install(u32 slot, struct dtab *made, struct device *dev)
{
	int err;

	if (mutex_lock_killable(&slots_lock))
		return -EINTR;
	if (occupant(slot))
		err = check_widths(slot, &made->info);
	else
		err = dtab_sysfs_add_slot(dev, slot);
	if (!err)
		replace(slot, made);
	mutex_unlock(&slots_lock);
	return err;
}

static int publish(struct dtab_ioc_publish *req, struct device *dev)
{
	const u8 *seed = dtab_seed_of(&req->params);
	struct dtab *made = NULL;
	struct dtab_plan plan;
	const char *why;
	int err;

	err = check_request(&req->slot, req->flags) ?: dtab_plan(&req->params, &plan, &why) ?:
	      check_widths(req->slot, &plan.info);
	if (err)
		return err;

	/* It outlives its maker, so neither the users' budget nor a cgroup pays for its tables. */
	err = dtab_core_build(&plan, seed, NULL, dtab_yield_or_freeze, &made) ?:
	      install(req->slot, made, dev);
	if (err)
		dtab_core_destroy(made);
	return err;
}

int dtab_ioctl_publish(const struct dtab_ioc_publish __user *arg, struct device *dev)
{
	struct dtab_ioc_publish req;
	int err;

	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;
	err = copy_from_user(&req, arg, sizeof(req)) ? -EFAULT : publish(&req, dev);
	memzero_explicit(&req, sizeof(req));
	return err;
}

static int empty(u32 slot, struct device *dev)
{
	if (!occupant(slot))
		return -ENOENT;
	dtab_sysfs_remove_slot(dev, slot);
	replace(slot, NULL);
	return 0;
}

int dtab_ioctl_unpublish(const struct dtab_ioc_unpublish __user *arg, struct device *dev)
{
	struct dtab_ioc_unpublish req;
	int err;

	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;
	if (copy_from_user(&req, arg, sizeof(req)))
		return -EFAULT;
	err = check_request(&req.slot, req.flags) ?: mutex_lock_killable(&slots_lock);
	if (err)
		return err;
	err = empty(req.slot, dev);
	mutex_unlock(&slots_lock);
	return err;
}

int dtab_ioctl_slot(struct dtab_ioc_slot __user *arg)
{
	struct dtab_ioc_slot req = {};
	int err;

	if (copy_from_user(&req, arg, offsetof(struct dtab_ioc_slot, fingerprint)))
		return -EFAULT;
	err = check_request(&req.slot, req.flags) ?: dtab_slot_describe(&req);
	if (err)
		return err;
	return copy_to_user(arg, &req, sizeof(req)) ? -EFAULT : 0;
}

void dtab_unpublish_all(struct device *dev)
{
	u32 slot;

	mutex_lock(&slots_lock);
	for (slot = 0; slot < DTAB_SLOTS; slot++)
		empty(slot, dev);
	mutex_unlock(&slots_lock);
}
