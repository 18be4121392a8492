/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What the libFuzzer targets share. A broken invariant is a failed assert(). */
#ifndef _DTAB_FUZZ_H
#define _DTAB_FUZZ_H

#undef NDEBUG
#include <assert.h>
#include <linux/kernel.h>

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

struct input {
	const u8 *data;
	size_t size;
};

/* The next @bytes of @in as a little-endian number; zeros once it is used up. */
static inline u64 take(struct input *in, unsigned int bytes)
{
	unsigned int i;
	u64 value = 0;

	for (i = 0; i < bytes && in->size; i++, in->size--)
		value |= (u64)*in->data++ << (8 * i);
	return value;
}

#endif /* _DTAB_FUZZ_H */
