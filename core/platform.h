/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * All that the core needs from its surroundings. In the kernel that comes from
 * kernel/platform.c, cpu.c, memory.c, guard.c and cgroup.c. In userspace it
 * comes from tools/lib/platform.c and cpu.c.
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

/* With DTAB_HAVE_GUARDS: whether the machine can spare @bytes more of tables. */
bool dtab_mem_fits(u64 bytes);

/* Likewise, whether the caller's cgroup, and each above it, could hold @bytes more of tables. */
bool dtab_cgroup_fits(u64 bytes);

/* Table memory: cache-line aligned, on huge pages where there are any. */
void *dtab_mem_alloc(size_t bytes, gfp_t gfp);
void dtab_mem_free(void *mem, size_t bytes);

/* What an allocation of @bytes really takes, once it is rounded up. */
size_t dtab_mem_size(size_t bytes);

/* Fresh randomness, once the generator is ready. Returns 0 or a negative errno. */
int dtab_random(void *buf, size_t len);

/* The RFC 8439 keystream, from block number @block. */
void dtab_stream(const u8 key[DTAB_SEED_BYTES], const u8 nonce[DTAB_NONCE_BYTES], u32 block,
		 void *buf, size_t len);

/* Lets others run during long work. Returns -EINTR if the work should stop. */
int dtab_yield(void);

/**
 * enum dtab_feature - instructions that a tuned path may need
 * @DTAB_AVX2: on x86
 * @DTAB_IFMA: x86's AVX-512 with IFMA
 * @DTAB_CLMUL128: x86's PCLMULQDQ with SSSE3, or arm64's PMULL
 * @DTAB_CLMUL256: x86's VPCLMULQDQ with AVX2 and BMI2
 * @DTAB_CLMUL512: the same with AVX-512
 */
enum dtab_feature {
	DTAB_AVX2, DTAB_IFMA, DTAB_CLMUL128, DTAB_CLMUL256, DTAB_CLMUL512,
};

/* Whether the processor has @feature, and dtab may use it. The answer holds for good. */
bool dtab_cpu_has(enum dtab_feature feature);

/*
 * The kernel cannot preempt vector code, so that goes in stretches of at most
 * this much work. A unit is about a term of one key, half a nanosecond.
 */
#define DTAB_STRETCH_WORK	32768U

/**
 * struct dtab_stretch - a run of vector code
 * @work: how much has been done since the last pause
 * @may_sleep: whether a pause may yield
 * @registers: where the platform saves them, if the run is interrupted
 */
struct dtab_stretch {
	u32 work;
	bool may_sleep;
	struct dtab_registers registers;
};

/* If this returns true, the vector registers may be used until dtab_vector_end(). */
bool dtab_vector_begin(struct dtab_stretch *s);
void dtab_vector_end(struct dtab_stretch *s);

/* Goes before each piece of vector work, and may lose the vector registers. */
static inline void dtab_stretch_add(struct dtab_stretch *s, u32 work)
{
	s->work += work;
	if (s->work <= DTAB_STRETCH_WORK)
		return;
	dtab_vector_end(s);
	if (s->may_sleep)
		dtab_yield();
	/* The context is the same, and so is the answer. */
	dtab_vector_begin(s);
	s->work = work;
}

#endif /* _DTAB_PLATFORM_H */
