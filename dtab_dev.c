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

#include "dtab_mod.h"

/*
 * What a function takes besides its tables: its structures, and the rest of a
 * page. Uncounted, a great many tiny functions would get around the cap.
 */
#define OVERHEAD_BYTES	(PAGE_SIZE + SZ_16K)

struct dtab_budget dtab_user_budget = { .limit = SZ_256M };
atomic_long_t dtab_descriptors;

/* A descriptor's own function. A batch holds it, so it may be replaced meanwhile. */
struct own {
	struct kref ref;
	struct dtab *fn;
};

struct descriptor {
	spinlock_t lock;	/* protects @own until a reference is taken */
	struct own *own;
};

static void own_release(struct kref *ref)
{
	struct own *own = container_of(ref, struct own, ref);

	dtab_core_destroy(own->fn);
	dtab_uncharge(&dtab_user_budget, OVERHEAD_BYTES);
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

static int own_replace(struct descriptor *desc, const struct dtab_params *params)
{
	struct own *own = kzalloc(sizeof(*own), GFP_KERNEL_ACCOUNT);
	const char *why;
	int err;

	if (!own)
		return -ENOMEM;
	err = dtab_charge(&dtab_user_budget, OVERHEAD_BYTES);
	if (err) {
		kfree(own);
		return err;
	}
	kref_init(&own->ref);

	err = dtab_core_create(params, &dtab_user_budget, &own->fn, &why);
	if (!err) {
		spin_lock(&desc->lock);
		swap(own, desc->own);
		spin_unlock(&desc->lock);
	}
	own_put(own);
	return err;
}

/* The descriptor's function for keys of @key_bits, or NULL if it has none. */
static const struct dtab *function_for(const struct own *own, u32 key_bits)
{
	const struct dtab *fn = key_bits == 64 ? dtab_device.keys64 : dtab_device.keys32;

	if (own)
		fn = own->fn;
	return fn->info.key_bits == key_bits ? fn : NULL;
}

static int ioctl_create(struct descriptor *desc, const void __user *arg)
{
	struct dtab_params params;
	int err = -EFAULT;

	if (!copy_from_user(&params, arg, sizeof(params)))
		err = own_replace(desc, &params);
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
	return dtab_dev_hash(fn, &req);
}

static int ioctl_hash_bytes(const struct own *own, const void __user *arg)
{
	const struct dtab *fn = function_for(own, 64);
	struct dtab_ioc_hash_bytes req;

	if (copy_from_user(&req, arg, sizeof(req)))
		return -EFAULT;
	if (req.flags || !fn || req.hash_bits != fn->info.hash_bits)
		return -EINVAL;
	return dtab_dev_hash_bytes(fn, &req);
}

static long dtab_ioctl(struct file *file, unsigned int cmd, unsigned long address)
{
	struct descriptor *desc = file->private_data;
	void __user *arg = (void __user *)address;
	struct own *own;
	int err;

	if (cmd == DTAB_IOC_CREATE)
		return ioctl_create(desc, arg);

	own = own_get(desc);
	switch (cmd) {
	case DTAB_IOC_INFO:
		err = ioctl_info(own, arg);
		break;
	case DTAB_IOC_HASH:
		err = ioctl_hash(own, arg);
		break;
	case DTAB_IOC_HASH_BYTES:
		err = ioctl_hash_bytes(own, arg);
		break;
	default:
		err = -ENOTTY;
	}
	own_put(own);
	return err;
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

	return misc_register(&dtab_misc);
}

void __exit dtab_dev_unregister(void)
{
	misc_deregister(&dtab_misc);
}
