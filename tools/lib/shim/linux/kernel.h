/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef _DTAB_SHIM_KERNEL_H
#define _DTAB_SHIM_KERNEL_H

#include_next <linux/kernel.h>
#include <limits.h>
#include <linux/types.h>

#ifndef __always_inline
#define __always_inline		inline __attribute__((__always_inline__))
#endif
#define __maybe_unused		__attribute__((__unused__))
#define __aligned(n)		__attribute__((__aligned__(n)))
#define noinline		__attribute__((__noinline__))
#define likely(x)		__builtin_expect(!!(x), 1)
#define unlikely(x)		__builtin_expect(!!(x), 0)
#define OPTIMIZER_HIDE_VAR(var)	asm("" : "+r"(var))
#define barrier()		asm volatile("" : : : "memory")

#define U8_MAX			UINT8_MAX
#define U16_MAX			UINT16_MAX
#define U32_MAX			UINT32_MAX
#define U64_MAX			UINT64_MAX
#define S32_MIN			INT32_MIN

#define ARRAY_SIZE(a)		(sizeof(a) / sizeof((a)[0]))
#define BUILD_BUG_ON_ZERO(e)	(sizeof(char [1 - 2 * !!(e)]) - 1)
#define sizeof_field(type, f)	sizeof(((type *)0)->f)
#define BIT(n)			(1UL << (n))
#define BIT_ULL(n)		((u64)1 << (n))
#define GENMASK_ULL(high, low)	((U64_MAX >> (63 - (high))) & (U64_MAX << (low)))
#define DIV_ROUND_UP(n, d)	__KERNEL_DIV_ROUND_UP(n, d)
#define container_of(ptr, type, member) ((type *)((char *)(ptr) - offsetof(type, member)))

#define READ_ONCE(x)		__atomic_load_n(&(x), __ATOMIC_RELAXED)
#define WRITE_ONCE(x, value)	__atomic_store_n(&(x), value, __ATOMIC_RELAXED)

#define min(a, b)		({ __auto_type _l = (a); __auto_type _m = (b); _l < _m ? _l : _m; })
#define max(a, b)		({ __auto_type _x = (a); __auto_type _y = (b); _x > _y ? _x : _y; })
#define swap(a, b)		do { __auto_type _s = (a); (a) = (b); (b) = _s; } while (0)
#define min_t(type, a, b)	min((type)(a), (type)(b))
#define max_t(type, a, b)	max((type)(a), (type)(b))

#endif
