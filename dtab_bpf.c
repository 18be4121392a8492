// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The BPF kfuncs; see <dtab/bpf.h>. A program can hand its results to
 * userspace, so they use the device functions and never the exported ones.
 */
#include <linux/bpf.h>
#include <linux/btf.h>
#include <linux/btf_ids.h>
#include <linux/kobject.h>
#include <linux/module.h>

#include "dtab_bpf.h"
#include "dtab_mod.h"

__bpf_kfunc u32 bpf_dtab_hash(u32 key)
{
	dtab_count(DTAB_BPF_KEYS, 1);
	return dtab_double32_one(dtab_device.keys32, key);
}

__bpf_kfunc u64 bpf_dtab_hash64(u64 key)
{
	dtab_count(DTAB_BPF_KEYS, 1);
	return dtab_core_one(dtab_device.keys64, key);
}

/* The suffix has the verifier prove that @data has so many bytes. */
__bpf_kfunc u64 bpf_dtab_hash_bytes(const void *data, u32 data__sz)
{
	dtab_count(DTAB_BPF_KEYS, 1);
	return dtab_core_bytes(dtab_device.keys64, data, data__sz);
}

BTF_KFUNCS_START(dtab_kfunc_ids)
BTF_ID_FLAGS(func, bpf_dtab_hash)
BTF_ID_FLAGS(func, bpf_dtab_hash64)
BTF_ID_FLAGS(func, bpf_dtab_hash_bytes)
BTF_KFUNCS_END(dtab_kfunc_ids)

static const struct btf_kfunc_id_set dtab_kfuncs = {
	.owner = THIS_MODULE,
	.set = &dtab_kfunc_ids,
};

static const char *state __ro_after_init;

const char *dtab_bpf_state(void)
{
	return state;
}

/*
 * CONFIG_MODULE_ALLOW_BTF_MISMATCH drops BTF that was made for another build of
 * the kernel, and registering then does nothing and succeeds. The only sign
 * that a module can see is that /sys/kernel/btf lacks its file.
 */
static bool __init btf_was_dropped(void)
{
	struct kernfs_node *dir, *file;

	if (!__is_defined(MODULE) || !IS_ENABLED(CONFIG_SYSFS))
		return false;
	dir = sysfs_get_dirent(kernel_kobj->sd, "btf");
	if (!dir)
		return true;
	file = sysfs_get_dirent(dir, KBUILD_MODNAME);
	sysfs_put(dir);
	if (!file)
		return true;
	sysfs_put(file);
	return false;
}

int __init dtab_bpf_register(void)
{
	static const enum bpf_prog_type types[] __initconst = { DTAB_BPF_PROG_TYPES };
	int i, err;

	/* Trying all the same would put a warning in the log at every load. */
	if (!dtab_built_with_btf()) {
		state = "no-btf";
		return 0;
	}

	err = btf_was_dropped() ? -ENOENT : 0;
	for (i = 0; i < ARRAY_SIZE(types) && !err; i++)
		err = register_btf_kfunc_id_set(types[i], &dtab_kfuncs);
	state = err ? "rejected" : "registered";
	return err == -ENOMEM ? err : 0;
}
