// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * A few static buffers, each taken by setting its flag. A caller that finds none
 * goes a slower way. A buffer for each CPU would avoid that, but on a large
 * machine those would take more memory than all of dtab's tables.
 */
#include <linux/bitops.h>
#include <linux/kernel.h>

#include "scratch.h"

static struct buffer {
	u8 bytes[DTAB_SCRATCH_BYTES];
	unsigned long in_use;
} __aligned(DTAB_LINE_BYTES) buffers[DTAB_SCRATCH_BUFFERS];

void *dtab_scratch_get(void)
{
	/* Starting from the stack's address gives a task the same buffer again, still cached. */
	const u32 stack = (uintptr_t)__builtin_frame_address(0) / SZ_16K;
	u32 i, first = (stack * 0x9e3779b1U) >> 16;

	for (i = 0; i < DTAB_SCRATCH_BUFFERS; i++) {
		struct buffer *b = &buffers[(first + i) % DTAB_SCRATCH_BUFFERS];

		if (!READ_ONCE(b->in_use) && !test_and_set_bit_lock(0, &b->in_use))
			return b->bytes;
	}
	return NULL;
}

void dtab_scratch_put(void *scratch)
{
	struct buffer *b = scratch;

	clear_bit_unlock(0, &b->in_use);
}
