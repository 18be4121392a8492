/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * All that the core needs from its surroundings. In the kernel that comes from
 * kernel/platform.c, memory.c and cgroup.c, and in userspace from tools/lib/platform.c.
 */
#ifndef _DTAB_PLATFORM_H
#define _DTAB_PLATFORM_H

#include <linux/sizes.h>
#include <linux/types.h>
#include <dtab/types.h>

#ifdef __KERNEL__
#include "../kernel/compat.h"
#include "../kernel/stats.h"
#else
#include <userspace.h>
#endif

/* Goes before a loop with a small constant count, or one whose count may be large. */
#if defined(__CHECKER__)
#define DTAB_UNROLL()
#define DTAB_UNROLL_BY_4()
#elif defined(__clang__)
/* Where a loop serves any shape as well, its count is unknown, and clang would warn. */
#pragma clang diagnostic ignored "-Wpass-failed"
#define DTAB_UNROLL()		_Pragma("unroll")
#define DTAB_UNROLL_BY_4()	_Pragma("unroll 4")
#else
#define DTAB_UNROLL()		_Pragma("GCC unroll 32")
#define DTAB_UNROLL_BY_4()	_Pragma("GCC unroll 4")
#endif

/* For a hot array that a hardened kernel would clear at every call. */
#if __has_attribute(__uninitialized__)
#define DTAB_UNINITIALIZED	__attribute__((__uninitialized__))
#else
#define DTAB_UNINITIALIZED
#endif

#define DTAB_LINE_BYTES		64
#define DTAB_NONCE_BYTES	12
#define DTAB_STREAM_BLOCK	64

/*
 * Neighbouring tables are contiguous within a block of this size. It is a
 * whole number of huge pages, and the most that the page allocator hands out.
 */
#define DTAB_BLOCK_BYTES	SZ_4M

/* Up to this size, tables are no more than any system call might allocate. */
#define DTAB_SMALL_BYTES	SZ_64K

/* Whether @bytes more of tables would leave the machine enough to live on. */
bool dtab_mem_fits(u64 bytes);

/* Whether the caller's cgroup, and each above it, could hold @bytes more of tables. */
bool dtab_cgroup_fits(u64 bytes);

/* Table memory: cache-line aligned, on huge pages where there are any. */
void *dtab_mem_alloc(size_t bytes, gfp_t gfp);
void dtab_mem_free(void *mem, size_t bytes);

/* Fresh randomness, once the generator is ready. Returns 0 or a negative errno. */
int dtab_random(void *buf, size_t len);

/* The RFC 8439 keystream, from block number @block. */
void dtab_stream(const u8 key[DTAB_SEED_BYTES], const u8 nonce[DTAB_NONCE_BYTES], u32 block,
		 void *buf, size_t len);

/* Lets others run during long work. Returns -EINTR if the work should stop. */
int dtab_yield(void);

/* With DTAB_HAVE_BEXTR: whether the processor has that instruction, which is part of BMI1. */
bool dtab_bextr_usable(void);

/* With DTAB_HAVE_AVX512: whether the processor has that, with IFMA. It needs no stretches. */
bool dtab_avx512_usable(void);

#if DTAB_HAVE_AVX2
/* If this returns true, AVX2 may be used until dtab_avx2_end(). */
bool dtab_avx2_begin(void);
void dtab_avx2_end(void);

/*
 * The kernel cannot preempt vector code, so that goes in stretches of at most
 * this much work. A unit is about a term of one key, half a nanosecond.
 */
#define DTAB_STRETCH_WORK	32768U

struct dtab_stretch {
	u32 work;
	bool may_sleep;
};

/* Goes before each piece of vector work, and may lose the vector registers. */
static inline void dtab_stretch_add(struct dtab_stretch *s, u32 work)
{
	s->work += work;
	if (s->work <= DTAB_STRETCH_WORK)
		return;
	dtab_avx2_end();
	if (s->may_sleep)
		dtab_yield();
	/* The context is the same, and so is the answer. */
	dtab_avx2_begin();
	s->work = work;
}
#endif

#endif /* _DTAB_PLATFORM_H */
