// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The probe's device. It gives away what dtab keeps secret: never load it outside a test. */
#include <linux/fs.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/uaccess.h>
#include <dtab/dtab.h>

#include "../../../core/function.h"
#include "probe.h"

static void hash_exported(struct probe_hash *h)
{
	const struct dtab_string string = { h->keys, sizeof(h->keys) };
	u32 narrow[PROBE_KEYS];
	int i;

	if (h->exported_bits == 64) {
		for (i = 0; i < PROBE_KEYS; i++)
			h->single[i] = dtab_hash64(h->keys[i]);
		dtab_hash64_batch(h->keys, h->batch, PROBE_KEYS);
		h->bytes = dtab_hash_bytes(h->keys, sizeof(h->keys));
		dtab_hash_bytes_batch(&string, &h->bytes_batch, 1);
		return;
	}
	for (i = 0; i < PROBE_KEYS; i++) {
		narrow[i] = h->keys[i];
		h->single[i] = dtab_hash(narrow[i]);
	}
	dtab_hash_batch(narrow, narrow, PROBE_KEYS);
	for (i = 0; i < PROBE_KEYS; i++)
		h->batch[i] = narrow[i];
}

static int hash_own(struct probe_hash *h)
{
	u64 keys[PROBE_KEYS], hashes[PROBE_KEYS];
	const struct dtab_info *info;
	struct dtab *fn;
	int err, i;

	err = dtab_create(&h->params, &fn, NULL);
	if (err)
		return err;
	info = dtab_describe(fn);
	for (i = 0; i < PROBE_KEYS && !err; i++) {
		dtab_put(keys, i, info->key_bits, h->keys[i]);
		err = dtab_eval(fn, h->keys[i], &h->single[i]);
	}
	if (!err)
		err = dtab_eval_array(fn, keys, info->key_bits / 8, hashes, info->hash_bits / 8,
				      PROBE_KEYS);
	for (i = 0; i < PROBE_KEYS && !err; i++)
		h->batch[i] = dtab_get(hashes, i, info->hash_bits);
	if (!err && info->key_bits == 64)
		err = dtab_eval_bytes(fn, h->keys, sizeof(h->keys), &h->bytes);
	dtab_destroy(fn);
	return err;
}

static int probe_hash(struct probe_hash __user *arg)
{
	struct probe_hash *h = memdup_user(arg, sizeof(*h));
	int err = 0;

	if (IS_ERR(h))
		return PTR_ERR(h);
	if (h->exported_bits)
		hash_exported(h);
	else
		err = hash_own(h);
	if (!err && copy_to_user(arg, h, sizeof(*h)))
		err = -EFAULT;
	kfree(h);
	return err;
}

/* Only one task at a time may use these. */
static struct dtab *held[PROBE_MAX_HELD];
static size_t nr_held;

static void let_go(void)
{
	while (nr_held)
		dtab_destroy(held[--nr_held]);
}

static int probe_hold(const struct probe_hold __user *arg)
{
	struct probe_hold req;
	int err = 0;

	if (copy_from_user(&req, arg, sizeof(req)))
		return -EFAULT;
	if (req.count > PROBE_MAX_HELD)
		return -EINVAL;
	let_go();
	while (nr_held < req.count && !err)
		err = dtab_create(&req.params, &held[nr_held++], NULL);
	return err;
}

static long probe_ioctl(struct file *file, unsigned int cmd, unsigned long value)
{
	void __user *arg = (void __user *)value;

	switch (cmd) {
	case PROBE_HASH:
		return probe_hash(arg);
	case PROBE_STORM:
		return probe_storm(value);
	case PROBE_POKE:
		return probe_poke(value);
	case PROBE_TALLY:
		return probe_tally(arg);
	case PROBE_SECRETS:
		return probe_secrets(arg);
	case PROBE_SCAN:
		return probe_scan(arg);
	case PROBE_HOLD:
		return probe_hold(arg);
	default:
		return -ENOTTY;
	}
}

static const struct file_operations probe_fops = {
	.owner = THIS_MODULE,
	.unlocked_ioctl = probe_ioctl,
};

static struct miscdevice probe_misc = {
	.minor = MISC_DYNAMIC_MINOR,
	.name = "dtab_probe",
	.fops = &probe_fops,
};

static int __init probe_init(void)
{
	int err = probe_storm_init();

	if (err)
		return err;
	err = misc_register(&probe_misc);
	if (err)
		probe_storm_exit();
	return err;
}

static void __exit probe_exit(void)
{
	misc_deregister(&probe_misc);
	let_go();
	probe_storm_exit();
}

module_init(probe_init);
module_exit(probe_exit);

MODULE_DESCRIPTION("A consumer of dtab, for its guest tests");
MODULE_LICENSE("Dual MIT/GPL");
