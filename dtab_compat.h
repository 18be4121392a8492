/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Everything that differs between kernel versions and configurations. */
#ifndef _DTAB_COMPAT_H
#define _DTAB_COMPAT_H

#include <linux/version.h>

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 1, 0)
#error "dtab needs Linux 6.1 or later"
#endif

#include <crypto/chacha.h>
#include <linux/export.h>

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 12, 0)
#include <asm/unaligned.h>
#else
#include <linux/unaligned.h>
#endif

/* The ChaCha functions took an array of words before they took this. */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 16, 0)
struct chacha_state {
	u32 x[CHACHA_STATE_WORDS];
};

#define dtab_chacha_arg(state)	((state)->x)
#else
#define dtab_chacha_arg(state)	(state)
#endif

/* UML on x86-64 does not claim the option, though its compiler needs no library. */
#if defined(__SIZEOF_INT128__) && (defined(CONFIG_ARCH_SUPPORTS_INT128) || defined(__x86_64__))
#define DTAB_HAVE_INT128
#endif

#if defined(CONFIG_X86_64) && !defined(CONFIG_UML)
#define DTAB_HAVE_AVX2
#endif

/* Internals for the KUnit module, and no part of the interface. */
#if IS_ENABLED(CONFIG_KUNIT)
#define DTAB_EXPORT_FOR_TESTS(sym)	EXPORT_SYMBOL_GPL(sym)
#else
#define DTAB_EXPORT_FOR_TESTS(sym)	extern typeof(sym) sym
#endif

#endif /* _DTAB_COMPAT_H */
