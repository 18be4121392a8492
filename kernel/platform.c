// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The core's platform in the kernel, but for memory; see core/platform.h. */
#include <linux/hardirq.h>
#include <linux/random.h>
#include <linux/rcupdate.h>
#include <linux/sched/signal.h>

#include "../core/platform.h"

#ifdef CONFIG_X86_64
#include <asm/cpufeature.h>
#endif
#if DTAB_HAVE_AVX2
#include <asm/fpu/api.h>
#include <asm/fpu/types.h>
#include <asm/simd.h>
#endif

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
	/* Being preempted is not enough for Tasks RCU, for which tracers and BPF wait. */
	cond_resched_tasks_rcu_qs();
	return fatal_signal_pending(current) ? -EINTR : 0;
}

#if DTAB_HAVE_BEXTR
bool dtab_bextr_usable(void)
{
	return boot_cpu_has(X86_FEATURE_BMI1);
}
#endif

#if DTAB_HAVE_AVX2
bool dtab_avx2_begin(void)
{
	/* A hypervisor may hide AVX and forget AVX2. */
	if (!boot_cpu_has(X86_FEATURE_AVX) || !boot_cpu_has(X86_FEATURE_AVX2))
		return false;
	/* It may also offer both, without a way for the kernel to save their registers. */
	if (!dtab_kernel_saves_ymm())
		return false;
	/*
	 * On PREEMPT_RT, may_use_simd() cannot see that a hard interrupt came
	 * while the task's registers were being saved. Nor does it know of a
	 * context switch, or of a CPU that is coming up.
	 */
	if (in_nmi() || in_hardirq() || irqs_disabled() || !may_use_simd())
		return false;
	kernel_fpu_begin();
	return true;
}

void dtab_avx2_end(void)
{
	kernel_fpu_end();
}
#endif
