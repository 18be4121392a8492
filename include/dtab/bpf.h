/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * dtab's kfuncs, for BPF programs. One that uses "vmlinux.h" includes that first.
 *
 * They have the promises and limits of <dtab/dtab.h>, and exist if
 * /sys/class/misc/dtab/bpf reads "registered".
 *
 * bpf_dtab_hash(), bpf_dtab_hash64() and bpf_dtab_hash_bytes() are 100-independent,
 * and give the same values as a fresh descriptor of /dev/dtab. The last two share
 * one function, so the 100 counts their keys together. A loaded program that calls
 * a kfunc keeps the module loaded, so these values never change under it.
 *
 * The other kfuncs use what "dtab publish" has put in a slot.
 *
 * With DTAB_BPF_WEAK defined first, a program loads without dtab too, and must
 * guard its calls with bpf_ksym_exists(). That takes Linux 6.4, libbpf 1.2 and
 * CAP_PERFMON. A loader without CAP_SYS_ADMIN cannot search a module's BTF. Its
 * program then finds no kfuncs even if the module is loaded, and libbpf does not
 * say so.
 */
#ifndef _DTAB_BPF_H
#define _DTAB_BPF_H

#ifndef __VMLINUX_H__
#include <linux/types.h>
#endif
#include <bpf/bpf_helpers.h>

#ifdef DTAB_BPF_WEAK
#define DTAB_KFUNC	__ksym __weak
#else
#define DTAB_KFUNC	__ksym
#endif

/**
 * bpf_dtab_hash() - hash a 32-bit key in a BPF program
 * @key: the key. An address needs bpf_ntohl() to agree with the dtab command.
 *
 * Return: its hash, as from %DTAB_IOC_HASH on 32-bit keys.
 */
__u32 bpf_dtab_hash(__u32 key) DTAB_KFUNC;

/**
 * bpf_dtab_hash64() - hash a 64-bit key in a BPF program
 * @key: the key
 *
 * Return: its hash, as from %DTAB_IOC_HASH on 64-bit keys.
 */
__u64 bpf_dtab_hash64(__u64 key) DTAB_KFUNC;

/**
 * bpf_dtab_hash_bytes() - hash a byte string in a BPF program
 * @data: the string, in a packet, on the stack or in a writable map value
 * @data__sz: its length, for which the verifier must know a bound
 *
 * Bytes that cannot be read, as behind a %NULL from a map lookup, count as zeros.
 *
 * Return: its hash, as from %DTAB_IOC_HASH_BYTES.
 */
__u64 bpf_dtab_hash_bytes(const void *data, __u32 data__sz) DTAB_KFUNC;

/**
 * bpf_dtab_slot_hash() - hash a number by a published function
 * @slot: its slot
 * @key: the key
 *
 * Return: the hash, or an error for which dtab_hash_failed() is true: -ENOENT
 * for an empty slot, or -ERANGE if @key is wider than the function's keys.
 */
__u64 bpf_dtab_slot_hash(__u32 slot, __u64 key) DTAB_KFUNC;

/**
 * bpf_dtab_slot_hash_bytes() - hash a byte string by a published function
 * @slot: its slot
 * @data: the string, in a packet, on the stack or in a writable map value
 * @data__sz: its length, for which the verifier must know a bound
 *
 * Return: the hash, or an error for which dtab_hash_failed() is true: -ENOENT
 * for an empty slot, -EINVAL if the function is for 32-bit keys, or -EFAULT if
 * @data cannot be read.
 */
__u64 bpf_dtab_slot_hash_bytes(__u32 slot, const void *data, __u32 data__sz) DTAB_KFUNC;

/**
 * dtab_hash_failed() - whether a slot gave an error in place of a hash
 * @hash: what bpf_dtab_slot_hash() or bpf_dtab_slot_hash_bytes() returned
 *
 * The 59 highest values are errors. No 32-bit hash is that large, and neither is
 * any hash of the scheme word. With other schemes, a 64-bit hash is taken for an
 * error with a chance of about 59 * 2^-64 for each key, which is below 2^-58.
 *
 * Return: 1 if @hash, cast to int, is a negative errno, and else 0.
 */
static inline int dtab_hash_failed(__u64 hash)
{
	return hash >= -59ULL;
}

/**
 * bpf_dtab_hash_bits() - the width of a published function's hashes
 * @slot: its slot
 *
 * Within one run of a program that cannot sleep, a slot has only one width.
 *
 * Return: 32 or 64, for dtab_sampled() and dtab_bucket(), or -ENOENT for an empty slot.
 */
int bpf_dtab_hash_bits(__u32 slot) DTAB_KFUNC;

/**
 * bpf_dtab_eval() - superseded by bpf_dtab_slot_hash()
 * @slot: the function's slot
 * @key: the key
 * @hash: gets the hash, or on failure stays as it is
 *
 * The verifier does not see that @hash is written. If it points into a packet,
 * the call changes a packet that the program may only read, or one that another
 * socket shares. A program that still calls this must keep @hash on its stack or
 * in a map value.
 *
 * Return: 0, an error of bpf_dtab_slot_hash(), or -EFAULT if @hash cannot be written.
 */
int bpf_dtab_eval(__u32 slot, __u64 key, __u64 *hash) DTAB_KFUNC;

/**
 * bpf_dtab_eval_bytes() - superseded by bpf_dtab_slot_hash_bytes()
 * @slot: the function's slot
 * @data: the string
 * @data__sz: its length
 * @hash: as for bpf_dtab_eval(), and with the same danger
 *
 * Return: 0, an error of bpf_dtab_slot_hash_bytes(), or -EFAULT if @hash cannot be written.
 */
int bpf_dtab_eval_bytes(__u32 slot, const void *data, __u32 data__sz, __u64 *hash) DTAB_KFUNC;

#endif /* _DTAB_BPF_H */
