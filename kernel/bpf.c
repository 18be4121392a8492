// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The BPF kfuncs; see <dtab/bpf.h>. A program can hand its results to
 * userspace, so they use the device functions and the published ones, and
 * never the exported ones.
 */
#include <linux/bpf.h>
#include <linux/btf.h>
#include <linux/btf_ids.h>
#include <linux/kobject.h>
#include <linux/module.h>
#include <linux/uaccess.h>

#include "bpf.h"
#include "slots.h"
#include "state.h"

#define PIECE_BYTES	256U

/* Some ABIs leave it to the caller to clear a register's upper half, and some JITs do not. */
static __always_inline u32 narrow(unsigned long argument)
{
	OPTIMIZER_HIDE_VAR(argument);
	return argument;
}

__bpf_kfunc u32 bpf_dtab_hash(u32 key)
{
	dtab_count(DTAB_BPF_KEYS, 1);
	return dtab_ready_hash32(&dtab_device, narrow(key));
}

__bpf_kfunc u64 bpf_dtab_hash64(u64 key)
{
	dtab_count(DTAB_BPF_KEYS, 1);
	return dtab_ready_hash64(&dtab_device, key);
}

/*
 * Before 7.2 the verifier lets through an unchecked map lookup and, by way of a
 * global function, a pointer into a kernel structure that is NULL or gone.
 * KF_TRUSTED_ARGS would refuse programs that work. So what faults is zero.
 */
static bool read_piece(u8 *piece, const void *data, u32 at, u32 len)
{
	if (data && !copy_from_kernel_nofault(piece, data + at, len))
		return true;
	memset(piece, 0, len);
	return !len;
}

/* Returns whether all of the string could be read. */
static bool reduce(const struct dtab_reducer *r, const void *data, u32 len, u64 *key)
{
	u8 piece[PIECE_BYTES] __aligned(sizeof(u64)) DTAB_UNINITIALIZED;
	struct dtab_reduction state;
	bool whole = true;
	u32 done, n;

	if (len <= PIECE_BYTES) {
		whole = read_piece(piece, data, 0, len);
		*key = dtab_reduce(r, piece, len);
		return whole;
	}
	dtab_reduce_begin(&state, len);
	for (done = 0; done < len; done += n) {
		n = min(len - done, PIECE_BYTES);
		whole &= read_piece(piece, data, done, n);
		dtab_reduce_more(r, &state, piece, n);
	}
	*key = dtab_reduce_end(r, &state);
	return whole;
}

/* The suffix has the verifier check the length against what @data points to. */
__bpf_kfunc u64 bpf_dtab_hash_bytes(const void *data, u32 data__sz)
{
	u64 key;

	dtab_count(DTAB_BPF_KEYS, 1);
	reduce(&dtab_device.keys64->reducer, data, narrow(data__sz), &key);
	return dtab_ready_hash64(&dtab_device, key);
}

/* A program that may sleep is no RCU reader of itself. */
static int slot_hash(u32 slot, u64 key, u64 *hash)
{
	const struct dtab *published;
	int err = 0;

	rcu_read_lock();
	published = dtab_slot(slot);
	if (!published)
		err = -ENOENT;
	else if (published->info.key_bits == 32 && key > U32_MAX)
		err = -ERANGE;
	else
		*hash = dtab_core_one(published, key);
	rcu_read_unlock();
	return err;
}

static int slot_hash_bytes(u32 slot, const void *data, u32 len, u64 *hash)
{
	const struct dtab *published;
	int err = 0;
	u64 key;

	rcu_read_lock();
	published = dtab_slot(slot);
	if (!published)
		err = -ENOENT;
	else if (published->info.key_bits != 64)
		err = -EINVAL;
	else if (!reduce(&published->reducer, data, len, &key))
		err = -EFAULT;
	else
		*hash = dtab_core_one(published, key);
	rcu_read_unlock();
	return err;
}

/* dtab_hash_failed() knows only the errors from -59 up. */
static_assert(ENOENT <= 59 && ERANGE <= 59 && EINVAL <= 59 && EFAULT <= 59);

__bpf_kfunc u64 bpf_dtab_slot_hash(u32 slot, u64 key)
{
	u64 hash;
	int err = slot_hash(narrow(slot), key, &hash);

	if (err)
		return err;
	dtab_count(DTAB_BPF_KEYS, 1);
	return hash;
}

__bpf_kfunc u64 bpf_dtab_slot_hash_bytes(u32 slot, const void *data, u32 data__sz)
{
	u64 hash;
	int err = slot_hash_bytes(narrow(slot), data, narrow(data__sz), &hash);

	if (err)
		return err;
	dtab_count(DTAB_BPF_KEYS, 1);
	return hash;
}

__bpf_kfunc int bpf_dtab_hash_bits(u32 slot)
{
	const struct dtab *published;
	int bits;

	rcu_read_lock();
	published = dtab_slot(narrow(slot));
	bits = published ? published->info.hash_bits : -ENOENT;
	rcu_read_unlock();
	return bits;
}

/*
 * For the two superseded kfuncs below, which stay because they were released.
 * No new kfunc may write through a pointer: <dtab/bpf.h> says why.
 *
 * @to is no safer than @data above, and copy_to_kernel_nofault() is not
 * exported. On x86 the read refuses what is no kernel address at all, where
 * a write would log a warning.
 */
static int deliver(u64 *to, u64 hash)
{
	u64 old;

	if (!to || get_kernel_nofault(old, to))
		return -EFAULT;
	pagefault_disable();
	__put_kernel_nofault(to, &hash, u64, fault);
	pagefault_enable();
	dtab_count(DTAB_BPF_KEYS, 1);
	return 0;
fault:
	pagefault_enable();
	return -EFAULT;
}

__bpf_kfunc int bpf_dtab_eval(u32 slot, u64 key, u64 *hash)
{
	u64 value;

	return slot_hash(narrow(slot), key, &value) ?: deliver(hash, value);
}

__bpf_kfunc int bpf_dtab_eval_bytes(u32 slot, const void *data, u32 data__sz, u64 *hash)
{
	u64 value;

	return slot_hash_bytes(narrow(slot), data, narrow(data__sz), &value) ?:
	       deliver(hash, value);
}

BTF_KFUNCS_START(dtab_kfunc_ids)
BTF_ID_FLAGS(func, bpf_dtab_hash)
BTF_ID_FLAGS(func, bpf_dtab_hash64)
BTF_ID_FLAGS(func, bpf_dtab_hash_bytes)
BTF_ID_FLAGS(func, bpf_dtab_slot_hash)
BTF_ID_FLAGS(func, bpf_dtab_slot_hash_bytes)
BTF_ID_FLAGS(func, bpf_dtab_eval)
BTF_ID_FLAGS(func, bpf_dtab_eval_bytes)
BTF_ID_FLAGS(func, bpf_dtab_hash_bits)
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
