// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * /dev/dtab: descriptors and their functions. See <dtab/ioctl.h>.
 * Nothing here logs, as an unprivileged caller could fill the log.
 */
#include <linux/fs.h>
#include <linux/kref.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/spinlock.h>
#include <linux/uaccess.h>

#include "batch.h"
#include "dev.h"
#include "publish.h"
#include "state.h"
#include "sysfs.h"
#include "yield.h"

/* A descriptor's own function. A batch holds it, so it may be replaced meanwhile. */
struct own {
	struct kref ref;
	struct dtab *fn;
};

struct descriptor {
	spinlock_t lock;	/* protects @own until a reference is taken */
	struct own *own;
};

static struct miscdevice dtab_misc;

module_param_named(max_user_bytes, dtab_user_budget.limit, ulong, 0644);
MODULE_PARM_DESC(max_user_bytes, "Cap on the memory of all functions made through /dev/dtab (default 256 MiB)");

static void own_release(struct kref *ref)
{
	struct own *own = container_of(ref, struct own, ref);

	dtab_budget_return(&dtab_user_budget, own->fn->overhead);
	dtab_core_destroy(own->fn);
	kfree(own);
}

static void own_put(struct own *own)
{
	if (own)
		kref_put(&own->ref, own_release);
}

static struct own *own_get(struct descriptor *desc)
{
	struct own *own;

	spin_lock(&desc->lock);
	own = desc->own;
	if (own)
		kref_get(&own->ref);
	spin_unlock(&desc->lock);
	return own;
}

/* On success, @result owns @fn. */
static int own_new(struct dtab *fn, struct own **result)
{
	struct own *own = kzalloc(sizeof(*own), GFP_KERNEL_ACCOUNT);
	int err;

	if (!own)
		return -ENOMEM;
	/* If only tables counted, a great many tiny functions would get around the cap. */
	err = dtab_budget_take(&dtab_user_budget, fn->overhead);
	if (err) {
		kfree(own);
		return err;
	}
	kref_init(&own->ref);
	own->fn = fn;
	*result = own;
	return 0;
}

/* The descriptor's function for keys of @key_bits, or NULL if it has none. */
static const struct dtab *function_for(const struct own *own, u32 key_bits)
{
	const struct dtab *fn = key_bits == 64 ? dtab_device.keys64 : dtab_device.keys32;

	if (own)
		fn = own->fn;
	return fn->info.key_bits == key_bits ? fn : NULL;
}

static int build_own(struct descriptor *desc, const struct dtab_params *params)
{
	struct dtab *fn = NULL;
	struct dtab_plan plan;
	struct own *own;
	const char *why;
	int err;

	err = dtab_plan(params, &plan, &why) ?:
	      dtab_core_build(&plan, dtab_seed_of(params), &dtab_user_budget, dtab_yield_or_freeze,
			      &fn) ?:
	      own_new(fn, &own);
	if (err) {
		dtab_core_destroy(fn);
		return err;
	}
	spin_lock(&desc->lock);
	swap(own, desc->own);
	spin_unlock(&desc->lock);
	own_put(own);
	return 0;
}

static int ioctl_create(struct descriptor *desc, const void __user *arg)
{
	struct dtab_params params;
	int err = copy_from_user(&params, arg, sizeof(params)) ? -EFAULT : build_own(desc, &params);

	memzero_explicit(&params, sizeof(params));
	return err;
}

static int ioctl_info(const struct own *own, struct dtab_ioc_info __user *arg)
{
	struct dtab_ioc_info req;
	const struct dtab *fn;

	if (copy_from_user(&req, arg, offsetof(struct dtab_ioc_info, info)))
		return -EFAULT;
	if (req.key_bits)
		fn = function_for(own, req.key_bits);
	else
		fn = own ? own->fn : dtab_device.keys32;
	if (req.flags || !fn)
		return -EINVAL;
	return copy_to_user(&arg->info, &fn->info, sizeof(fn->info)) ? -EFAULT : 0;
}

static int ioctl_hash(const struct own *own, const void __user *arg)
{
	struct dtab_ioc_hash req;
	const struct dtab *fn;

	if (copy_from_user(&req, arg, sizeof(req)))
		return -EFAULT;
	fn = function_for(own, req.key_bits);
	if (req.flags || req.pad || !fn || req.hash_bits != fn->info.hash_bits)
		return -EINVAL;
	return dtab_batch_keys(fn, &req);
}

static int ioctl_hash_bytes(const struct own *own, const void __user *arg)
{
	const struct dtab *fn = function_for(own, 64);
	struct dtab_ioc_hash_bytes req;

	if (copy_from_user(&req, arg, sizeof(req)))
		return -EFAULT;
	if (req.flags || !fn || req.hash_bits != fn->info.hash_bits)
		return -EINVAL;
	return dtab_batch_strings(fn, &req);
}

/* Runs an ioctl that uses the descriptor's function, and holds that meanwhile. */
static int ioctl_with_own(struct descriptor *desc, unsigned int cmd, void __user *arg)
{
	struct own *own = own_get(desc);
	int err;

	if (cmd == DTAB_IOC_INFO)
		err = ioctl_info(own, arg);
	else if (cmd == DTAB_IOC_HASH)
		err = ioctl_hash(own, arg);
	else
		err = ioctl_hash_bytes(own, arg);
	own_put(own);
	return err;
}

/*
 * A long call runs to its end, unless the task is killed. It cannot return early
 * for other signals: the ioctls have no way to report partial work, and a batch
 * in place cannot start again.
 */
static long dtab_ioctl(struct file *file, unsigned int cmd, unsigned long address)
{
	struct descriptor *desc = file->private_data;
	void __user *arg = (void __user *)address;

	switch (cmd) {
	case DTAB_IOC_INFO:
	case DTAB_IOC_HASH:
	case DTAB_IOC_HASH_BYTES:
		return ioctl_with_own(desc, cmd, arg);
	case DTAB_IOC_CREATE:
		return ioctl_create(desc, arg);
	case DTAB_IOC_PUBLISH:
		return dtab_ioctl_publish(arg, dtab_misc.this_device);
	case DTAB_IOC_UNPUBLISH:
		return dtab_ioctl_unpublish(arg, dtab_misc.this_device);
	case DTAB_IOC_SLOT:
		return dtab_ioctl_slot(arg);
	default:
		return -ENOTTY;
	}
}

static int dtab_open(struct inode *inode, struct file *file)
{
	struct descriptor *desc = kzalloc(sizeof(*desc), GFP_KERNEL_ACCOUNT);

	if (!desc)
		return -ENOMEM;
	spin_lock_init(&desc->lock);
	file->private_data = desc;
	atomic_long_inc(&dtab_descriptors);
	return nonseekable_open(inode, file);
}

static int dtab_release(struct inode *inode, struct file *file)
{
	struct descriptor *desc = file->private_data;

	own_put(desc->own);
	kfree(desc);
	atomic_long_dec(&dtab_descriptors);
	return 0;
}

static const struct file_operations dtab_fops = {
	.owner = THIS_MODULE,
	.open = dtab_open,
	.release = dtab_release,
	.unlocked_ioctl = dtab_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
};

static struct miscdevice dtab_misc = {
	.minor = MISC_DYNAMIC_MINOR,
	.name = "dtab",
	.fops = &dtab_fops,
	.groups = dtab_sysfs_groups,
	.mode = 0600,
};

int __init dtab_dev_register(void)
{
	/* One layout for every caller: no hole that an i386 compiler would close. */
	BUILD_BUG_ON(sizeof(struct dtab_params) != 96 || sizeof(struct dtab_ioc_info) != 88);
	BUILD_BUG_ON(sizeof(struct dtab_ioc_hash) != 40);
	BUILD_BUG_ON(sizeof(struct dtab_ioc_hash_bytes) != 48);
	BUILD_BUG_ON(sizeof(struct dtab_ioc_publish) != 104 || sizeof(struct dtab_ioc_slot) != 96);

	return misc_register(&dtab_misc);
}

void __exit dtab_dev_unregister(void)
{
	dtab_unpublish_all(dtab_misc.this_device);
	misc_deregister(&dtab_misc);
}
