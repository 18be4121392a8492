// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The core's platform in the kernel, but for memory and vectors; see core/platform.h. */
#include <linux/random.h>
#include <linux/rcupdate.h>
#include <linux/sched/signal.h>

#include "../core/platform.h"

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
