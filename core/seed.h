/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* Seeds as text, for the library and for the module's parameter alike. */
#ifndef _DTAB_SEED_H
#define _DTAB_SEED_H

#include <linux/errno.h>
#include <linux/string.h>

#include "platform.h"

#define DTAB_SEED_HEX_DIGITS		(2 * DTAB_SEED_BYTES)
/* No number needs more. A longer one is a hex seed that lost or gained a digit. */
#define DTAB_SEED_DECIMAL_DIGITS	20

/* In ASCII, the letters of both cases have bit 6 set, and their low bits count from 1. */
static inline u8 dtab_hex_value(char digit)
{
	return (digit & 0xf) + 9 * (digit >> 6);
}

/* See dtab_seed_parse() in <dtab/file.h>. */
static inline int dtab_seed_from_text(const char *text, u8 seed[DTAB_SEED_BYTES])
{
	const size_t len = strlen(text);
	u64 number = 0;
	size_t i;

	if (len == DTAB_SEED_HEX_DIGITS && strspn(text, "0123456789abcdefABCDEF") == len) {
		for (i = 0; i < DTAB_SEED_BYTES; i++, text += 2)
			seed[i] = dtab_hex_value(text[0]) << 4 | dtab_hex_value(text[1]);
		return 0;
	}
	if (!len || len > DTAB_SEED_DECIMAL_DIGITS || strspn(text, "0123456789") != len)
		return -EINVAL;
	for (; *text; text++) {
		if (number > U64_MAX / 10 ||
		    __builtin_add_overflow(number * 10, (u64)(*text - '0'), &number))
			return -EINVAL;
	}
	memset(seed, 0, DTAB_SEED_BYTES);
	put_unaligned_le64(number, seed);
	return 0;
}

#endif /* _DTAB_SEED_H */
