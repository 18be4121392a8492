// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Seeds as text. */
#include <errno.h>
#include <sodium.h>
#include <linux/string.h>
#include <linux/unaligned.h>
#include <dtab/file.h>

#define HEX_DIGITS	(2 * DTAB_SEED_BYTES)
/* No number needs more. A longer one is a hex seed that lost or gained a digit. */
#define DECIMAL_DIGITS	20

int dtab_seed_parse(const char *text, __u8 seed[DTAB_SEED_BYTES])
{
	const size_t len = strlen(text);
	u64 number = 0;

	if (len == HEX_DIGITS && strspn(text, "0123456789abcdefABCDEF") == len) {
		sodium_hex2bin(seed, DTAB_SEED_BYTES, text, len, NULL, NULL, NULL);
		return 0;
	}
	if (!len || len > DECIMAL_DIGITS || strspn(text, "0123456789") != len)
		return -EINVAL;
	for (; *text; text++) {
		if (__builtin_mul_overflow(number, 10, &number) ||
		    __builtin_add_overflow(number, *text - '0', &number))
			return -EINVAL;
	}
	memset(seed, 0, DTAB_SEED_BYTES);
	put_unaligned_le64(number, seed);
	return 0;
}

char *dtab_seed_format(const __u8 seed[DTAB_SEED_BYTES], char text[DTAB_SEED_TEXT_BYTES])
{
	return sodium_bin2hex(text, DTAB_SEED_TEXT_BYTES, seed, DTAB_SEED_BYTES);
}
