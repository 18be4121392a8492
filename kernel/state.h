/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What the parts of the module share. */
#ifndef _DTAB_STATE_H
#define _DTAB_STATE_H

#include <linux/static_call.h>

#include "../core/function.h"

/**
 * struct dtab_ready - functions that are the same from load to unload
 * @keys32: for 32-bit keys; its scheme is the parameter scheme32
 * @keys64: for 64-bit keys and byte strings; its scheme is the parameter scheme64
 */
struct dtab_ready {
	struct dtab *keys32;
	struct dtab *keys64;
};

/*
 * Userspace must never see a value of the first pair. The second is for it and BPF,
 * and is built only with CONFIG_DTAB_DEV.
 */
extern struct dtab_ready dtab_exported;
extern struct dtab_ready dtab_device;

/* Built in, the first pair starts out as placeholders, which warn and hash to 0. */
static inline bool dtab_is_placeholder(const struct dtab *fn)
{
	return !__is_defined(MODULE) && unlikely(!fn->info.k);
}

/* Whether the first pair comes from the parameter seed. The second never does. */
static inline bool dtab_is_seeded(void)
{
	return dtab_exported.keys32->info.flags & DTAB_SEEDED;
}

/* The &dtab.one of both pairs. Their plans are equal but for a seed, which changes no shape. */
DECLARE_STATIC_CALL(dtab_ready_one32, dtab_direct_one);
DECLARE_STATIC_CALL(dtab_ready_one64, dtab_direct_one);

static __always_inline u32 dtab_ready_hash32(const struct dtab_ready *ready, u32 key)
{
	return static_call(dtab_ready_one32)(ready->keys32, key);
}

static __always_inline u64 dtab_ready_hash64(const struct dtab_ready *ready, u64 key)
{
	return static_call(dtab_ready_one64)(ready->keys64, key);
}

#endif /* _DTAB_STATE_H */
