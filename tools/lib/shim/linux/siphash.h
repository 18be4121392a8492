/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef _DTAB_SHIM_SIPHASH_H
#define _DTAB_SHIM_SIPHASH_H

#include <sodium.h>
#include <linux/unaligned.h>

typedef struct {
	u64 key[2];
} siphash_key_t;

static inline u64 siphash(const void *data, size_t len, const siphash_key_t *key)
{
	u8 bytes[sizeof(*key)], hash[sizeof(u64)];

	put_unaligned_le64(key->key[0], bytes);
	put_unaligned_le64(key->key[1], bytes + sizeof(u64));
	crypto_shorthash_siphash24(hash, data, len, bytes);
	return get_unaligned_le64(hash);
}

#endif /* _DTAB_SHIM_SIPHASH_H */
