/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What the kernel's own jhash.h and siphash.c need, beyond the shim, to compile in a program. */
#include <linux/export.h>
#include <linux/kernel.h>
#include <linux/unaligned.h>

#define CONFIG_HAVE_EFFICIENT_UNALIGNED_ACCESS	1
#define BITS_PER_LONG		(8 * __SIZEOF_LONG__)
#define IS_ENABLED(option)	(option)
#define IS_ALIGNED(x, n)	((x) % (n) == 0)
#define EXPORT_SYMBOL(sym)	EXPORT_SYMBOL_GPL(sym)
#define fallthrough		__attribute__((__fallthrough__))
#define __packed		__attribute__((__packed__))

#define rol32(x, n)		((u32)(x) << (n) | (u32)(x) >> (32 - (n)))
#define rol64(x, n)		((u64)(x) << (n) | (u64)(x) >> (64 - (n)))
#define le16_to_cpup(p)		le16_to_cpu(*(const __le16 *)(p))
#define le32_to_cpup(p)		get_unaligned_le32(p)
#define le64_to_cpup(p)		get_unaligned_le64(p)
#define get_unaligned_le16(p)	le16_to_cpup(p)
