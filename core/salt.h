/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What the kernel and the library share in order to serve <dtab/salt.h>. */
#ifndef _DTAB_CORE_SALT_H
#define _DTAB_CORE_SALT_H

#include <dtab/salt.h>

#include "bytes.h"

/* Makes a salt of one that was filled with random bytes. */
static inline void dtab_salt_trim(struct dtab_salt *salt)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(salt->coef); i++)
		salt->coef[i] &= DTAB_MASK(61);
}

/* The key of the string is hashed as 8 bytes, but with a length that no short data has. */
static inline u32 dtab_salt_long(const struct dtab_reducer *r, const void *data, size_t len,
				 const struct dtab_salt *salt)
{
	u8 key[sizeof(u64)];

	put_unaligned_le64(dtab_reduce(r, data, len), key);
	return (salt->offset + salt->of_length * (DTAB_SALT_SHORT + 1) +
		__dtab_salt_8(key, salt->of_word)) >> 32;
}

#endif /* _DTAB_CORE_SALT_H */
