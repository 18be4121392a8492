/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef _DTAB_SHIM_USERSPACE_H
#define _DTAB_SHIM_USERSPACE_H

/* What kernel/compat.h and kernel/stats.h give the core in the kernel. */
#include <linux/export.h>
#include <linux/kernel.h>
#include <linux/unaligned.h>

#define DTAB_HAVE_ALL_SCHEMES	1
#define DTAB_HAVE_GUARDS	1

#ifdef __SIZEOF_INT128__
#define DTAB_HAVE_INT128
#endif

#ifdef __x86_64__
#define DTAB_HAVE_AVX2		1
#else
#define DTAB_HAVE_AVX2		0
#endif

#if defined(__aarch64__) && defined(__AARCH64EL__)
#define DTAB_HAVE_NEON		1
#else
#define DTAB_HAVE_NEON		0
#endif

/* A program's vector registers are its own, so it may use them outside a stretch too. */
#define DTAB_FREE_VECTORS	1

struct dtab_registers {
};

#define DTAB_HAVE_AVX512	DTAB_HAVE_AVX2
#define DTAB_RETPOLINES		0

#define EXPORT_SYMBOL_IF_KUNIT(sym)	EXPORT_SYMBOL_GPL(sym)

static inline void dtab_count_kernel_keys(size_t n)
{
}

#endif
