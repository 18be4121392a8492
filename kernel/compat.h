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

/* Before 6.16, which brought this constant too, the ChaCha state was a bare array. */
#ifndef CHACHA_KEY_WORDS
struct chacha_state {
	u32 x[CHACHA_STATE_WORDS];
};

#define dtab_chacha_arg(state)	((state)->x)
#else
#define dtab_chacha_arg(state)	(state)
#endif

#ifdef CONFIG_DEBUG_INFO_BTF
#include <linux/btf.h>
#include <linux/btf_ids.h>
#include <linux/module.h>

/* Without it the compiler may drop a kfunc, which nothing in C calls. */
#ifndef __bpf_kfunc
#define __bpf_kfunc		__used noinline
#endif

/* A kernel that has these refuses a set that they have not marked as one of kfuncs. */
#ifndef BTF_KFUNCS_START
#define BTF_KFUNCS_START	BTF_SET8_START
#define BTF_KFUNCS_END		BTF_SET8_END
#endif

/* UNSPEC stands for every type of program, but 6.1 has no such thing. */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 2, 0)
#define DTAB_BPF_PROG_TYPES	BPF_PROG_TYPE_XDP, BPF_PROG_TYPE_SCHED_CLS
#else
#define DTAB_BPF_PROG_TYPES	BPF_PROG_TYPE_UNSPEC
#endif

/* Kbuild leaves a module without BTF if the headers come without a vmlinux. */
#if !defined(MODULE)
#define dtab_built_with_btf()	true
#elif defined(CONFIG_DEBUG_INFO_BTF_MODULES)
#define dtab_built_with_btf()	(THIS_MODULE->btf_data_size > 0)
#else
#define dtab_built_with_btf()	false
#endif
#endif /* CONFIG_DEBUG_INFO_BTF */

#ifdef CONFIG_NUMA
#define dtab_bound_nodes()							\
	(current->mempolicy && current->mempolicy->mode == MPOL_BIND ?		\
	 &current->mempolicy->nodes : &node_states[N_MEMORY])
/* node_page_state_pages() is not exported. */
#define dtab_node_slab_pages(node) \
	atomic_long_read(&NODE_DATA(node)->vm_stat[NR_SLAB_RECLAIMABLE_B])
#else
#define dtab_bound_nodes()		(&node_states[N_MEMORY])
#define dtab_node_slab_pages(node)	global_node_page_state_pages(NR_SLAB_RECLAIMABLE_B)
#endif

/* Whether cgroups pay for kernel memory. That had an option of its own before 6.11. */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 11, 0)
#define DTAB_HAVE_KMEM_ACCOUNTING	IS_ENABLED(CONFIG_MEMCG_KMEM)
#else
#define DTAB_HAVE_KMEM_ACCOUNTING	IS_ENABLED(CONFIG_MEMCG)
#endif

/* "cgroup.memory=nokmem" turns it off. */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 3, 0)
#define dtab_kmem_is_accounted()	memcg_kmem_enabled()
#else
#define dtab_kmem_is_accounted()	memcg_kmem_online()
#endif

#ifdef CONFIG_CMA
#define dtab_zone_cma_pages(zone)	((zone)->cma_pages)
#else
#define dtab_zone_cma_pages(zone)	0
#endif

/* UML on x86-64 does not claim the option, though its compiler needs no library. */
#if defined(__SIZEOF_INT128__) && (defined(CONFIG_ARCH_SUPPORTS_INT128) || defined(__x86_64__))
#define DTAB_HAVE_INT128
#endif

#define DTAB_HAVE_ALL_SCHEMES	IS_ENABLED(CONFIG_DTAB_ALL_SCHEMES)
#define DTAB_HAVE_GUARDS	IS_ENABLED(CONFIG_DTAB_DEV)

#if defined(CONFIG_DTAB_SIMD) && defined(CONFIG_X86_64) && !defined(CONFIG_UML)
#define DTAB_HAVE_AVX2	1
#else
#define DTAB_HAVE_AVX2	0
#endif

/* Patches for the release after 7.3 remove this call, and clear the AVX flags at boot instead. */
#if LINUX_VERSION_CODE < KERNEL_VERSION(7, 4, 0)
#define dtab_kernel_saves_ymm()	cpu_has_xfeatures(XFEATURE_MASK_SSE | XFEATURE_MASK_YMM, NULL)
#else
#define dtab_kernel_saves_ymm()	true
#endif

#if defined(CONFIG_DTAB_SIMD) && defined(CONFIG_ARM64) && defined(CONFIG_KERNEL_MODE_NEON) && \
	!defined(CONFIG_CPU_BIG_ENDIAN)
#define DTAB_HAVE_NEON	1
#else
#define DTAB_HAVE_NEON	0
#endif

/* From 6.19 on, whoever uses NEON brings the room in which its registers are saved. */
#if DTAB_HAVE_NEON && LINUX_VERSION_CODE >= KERNEL_VERSION(6, 19, 0)
#include <asm/ptrace.h>

struct dtab_registers {
	struct user_fpsimd_state state;
};

#define dtab_neon_begin(registers)	kernel_neon_begin(&(registers)->state)
#define dtab_neon_end(registers)	kernel_neon_end(&(registers)->state)
#else
struct dtab_registers {
};

#define dtab_neon_begin(registers)	kernel_neon_begin()
#define dtab_neon_end(registers)	kernel_neon_end()
#endif

/*
 * From 6.8 on, may_use_simd() is true inside a task's NEON section, where a second
 * is a bug. A softirq's own section leaves no such mark; see <dtab/dtab.h>.
 */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 8, 0)
#define dtab_task_is_using_neon()	false
#else
#define dtab_task_is_using_neon()	test_thread_flag(TIF_KERNEL_FPSTATE)
#endif

/* Saving the vector registers costs more than one key could gain. */
#define DTAB_FREE_VECTORS	0

/* That path takes kilobytes of stack, and can lower the clock for whatever runs next. */
#define DTAB_HAVE_AVX512	0

/* An indirect call may then cost as much as a small hash. The option was renamed in 6.9. */
#define DTAB_RETPOLINES	(IS_ENABLED(CONFIG_MITIGATION_RETPOLINE) || IS_ENABLED(CONFIG_RETPOLINE))

/* Internals are exported for tests alone, in a namespace that a module must import. */
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 2, 0)
#include <kunit/visibility.h>
#elif IS_ENABLED(CONFIG_KUNIT)
#define EXPORT_SYMBOL_IF_KUNIT(symbol)	EXPORT_SYMBOL_NS(symbol, EXPORTED_FOR_KUNIT_TESTING)
#else
#define EXPORT_SYMBOL_IF_KUNIT(symbol)
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 13, 0)
#define DTAB_KUNIT_NAMESPACE	EXPORTED_FOR_KUNIT_TESTING
#else
#define DTAB_KUNIT_NAMESPACE	"EXPORTED_FOR_KUNIT_TESTING"
#endif

#endif /* _DTAB_COMPAT_H */
