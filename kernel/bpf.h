/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The module's side of the BPF kfuncs. Programs include <dtab/bpf.h>. */
#ifndef _DTAB_BPF_INTERNAL_H
#define _DTAB_BPF_INTERNAL_H

#include <linux/types.h>

#if defined(CONFIG_DTAB_BPF) && defined(CONFIG_DEBUG_INFO_BTF)
u32 bpf_dtab_hash(u32 key);
u64 bpf_dtab_hash64(u64 key);
u64 bpf_dtab_hash_bytes(const void *data, u32 data__sz);
u64 bpf_dtab_slot_hash(u32 slot, u64 key);
u64 bpf_dtab_slot_hash_bytes(u32 slot, const void *data, u32 data__sz);
int bpf_dtab_eval(u32 slot, u64 key, u64 *hash);
int bpf_dtab_eval_bytes(u32 slot, const void *data, u32 data__sz, u64 *hash);
int bpf_dtab_hash_bits(u32 slot);

/* Fails only for lack of memory. The kfuncs go with the module, so nothing undoes it. */
int dtab_bpf_register(void);

/* The word in the sysfs file "bpf". */
const char *dtab_bpf_state(void);
#else
static inline int dtab_bpf_register(void)
{
	return 0;
}

static inline const char *dtab_bpf_state(void)
{
	return "unsupported";
}
#endif

#endif /* _DTAB_BPF_INTERNAL_H */
