// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The core's platform in the kernel; see dtab_platform.h. */
#include <linux/gfp.h>
#include <linux/hardirq.h>
#include <linux/kmemleak.h>
#include <linux/mm.h>
#include <linux/random.h>
#include <linux/sched/signal.h>
#include <linux/vmalloc.h>

#include "dtab_tables.h"

#ifdef DTAB_HAVE_AVX2
#include <asm/cpufeature.h>
#include <asm/fpu/api.h>
#include <asm/simd.h>
#endif

/* Up to this size, tables are no more than any system call might allocate. */
#define SMALL_BYTES	SZ_64K

static unsigned long available_pages(void)
{
	unsigned long pages = si_mem_available();
	struct sysinfo si;

	if (!IS_ENABLED(CONFIG_HIGHMEM))
		return pages;
	/* The tables would take low memory, which the rest of the kernel cannot do without. */
	si_meminfo(&si);
	return si.totalhigh ? min(pages, si.freeram - si.freehigh) : pages;
}

/*
 * The tables' own allocations never wake the OOM killer, but the next one by
 * anyone would if they took all there is. An eighth of what is available does
 * not suffice as a margin: a run of functions would wear it down to nothing.
 */
bool dtab_mem_fits(u64 bytes)
{
	unsigned long pages, margin;

	if (bytes <= SMALL_BYTES)
		return true;
	pages = available_pages();
	margin = max(pages / 8, min_t(unsigned long, totalram_pages() / 16, SZ_64M / PAGE_SIZE));
	return (bytes >> PAGE_SHIFT) + margin <= pages;
}

/*
 * vmalloc_huge() rounds up to whole huge pages, which would make double32's 15
 * MiB into 18. The direct map has huge pages too, and wastes nothing.
 */
static void *alloc_block(size_t bytes, gfp_t gfp)
{
	void *mem;

	if (bytes <= min_t(size_t, DTAB_BLOCK_BYTES, KMALLOC_MAX_SIZE)) {
		mem = alloc_pages_exact(bytes, gfp);
		if (mem) {
			kmemleak_alloc(mem, bytes, 1, gfp);
			return mem;
		}
	}
	return IS_ALIGNED(bytes, PMD_SIZE) ? vmalloc_huge(bytes, gfp) : __vmalloc(bytes, gfp);
}

void *dtab_mem_alloc(size_t bytes, gfp_t gfp)
{
	void *mem;

	/* The whole function did fit, but others may be building theirs too. */
	if (!dtab_mem_fits(bytes))
		return NULL;
	mem = alloc_block(bytes, gfp | __GFP_NORETRY | __GFP_NOWARN);
	/* Random words would pass for pointers, and hide others' leaks. */
	kmemleak_no_scan(mem);
	return mem;
}

void dtab_mem_free(void *mem, size_t bytes)
{
	if (is_vmalloc_addr(mem)) {
		vfree(mem);
	} else {
		kmemleak_free(mem);
		free_pages_exact(mem, bytes);
	}
}

int dtab_random(void *buf, size_t len)
{
	if (wait_for_random_bytes())
		return -EINTR;
	get_random_bytes(buf, len);
	return 0;
}

/* The block function is in every kernel, as the random driver uses it. The cipher is not. */
void dtab_stream(const u8 key[DTAB_SEED_BYTES], const u8 nonce[DTAB_NONCE_BYTES], u32 block,
		 void *buf, size_t len)
{
	u8 tail[CHACHA_BLOCK_SIZE];
	struct chacha_state state;
	int i;

	chacha_init_consts(dtab_chacha_arg(&state));
	for (i = 0; i < 8; i++)
		state.x[4 + i] = get_unaligned_le32(key + 4 * i);
	state.x[12] = block;
	for (i = 0; i < 3; i++)
		state.x[13 + i] = get_unaligned_le32(nonce + 4 * i);

	for (; len >= CHACHA_BLOCK_SIZE; len -= CHACHA_BLOCK_SIZE, buf += CHACHA_BLOCK_SIZE)
		chacha20_block(dtab_chacha_arg(&state), buf);
	if (len) {
		chacha20_block(dtab_chacha_arg(&state), tail);
		memcpy(buf, tail, len);
	}
	memzero_explicit(tail, sizeof(tail));
	memzero_explicit(&state, sizeof(state));
}

int dtab_yield(void)
{
	cond_resched();
	return fatal_signal_pending(current) ? -EINTR : 0;
}

#ifdef DTAB_HAVE_AVX2
bool dtab_avx2_begin(void)
{
	/* A hypervisor may hide AVX and forget AVX2. may_use_simd() warns in an NMI. */
	if (!boot_cpu_has(X86_FEATURE_AVX) || !boot_cpu_has(X86_FEATURE_AVX2) || in_nmi() ||
	    !may_use_simd())
		return false;
	kernel_fpu_begin();
	return true;
}

void dtab_avx2_end(void)
{
	kernel_fpu_end();
}
#endif
