/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Binary keys, which need none of the stages. They are never unpacked or decoded. */
#ifndef _DTAB_CMD_KEYS_BINARY_H
#define _DTAB_CMD_KEYS_BINARY_H

#include "bytes/input.h"
#include "keys.h"

/**
 * struct binary - one file of them; starts zeroed
 * @keys: how many have been taken
 * @partial: the start of the next
 * @partial_len: its length
 */
struct binary {
	u64 keys;
	u8 partial[sizeof(u64)];
	size_t partial_len;
};

/*
 * Fills the empty @b with keys of @size bytes from @in, as numbers of @key_bits.
 * It stays empty only at the end. Returns false after a fault, which follows
 * any keys in @b.
 */
bool binary_take(struct binary *f, struct input *in, size_t size, u32 key_bits,
		 struct key_batch *b, struct notes *n);

#endif /* _DTAB_CMD_KEYS_BINARY_H */
