/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The salted hashes as docs/salts.md defines them, slowly, for KUnit and for a program's test. */
#ifndef _DTAB_SALT_MODEL_H
#define _DTAB_SALT_MODEL_H

#include <dtab/salt.h>

#define MODEL_PRIME	(BIT_ULL(61) - 1)

/* Of the @len bytes at @data, under the length @claimed. */
static inline u32 model_k2(const u8 *data, size_t len, u64 claimed, const struct dtab_salt *salt)
{
	u64 sum = salt->offset + salt->of_length * claimed, w[DTAB_SALT_SHORT / 4] = {};
	const size_t words = DIV_ROUND_UP(len, 4);
	const __u64 *m = salt->of_word;
	size_t i;

	for (i = 0; i < len; i++)
		w[i / 4] |= (u64)data[i] << 8 * (i % 4);
	for (i = 0; i + 1 < words; i += 2)
		sum += (m[i] + w[i + 1]) * (m[i + 1] + w[i]);
	if (i < words)
		sum += m[i] * w[i];
	return sum >> 32;
}

static inline u64 model_add(u64 a, u64 b)
{
	for (a += b; a >= MODEL_PRIME;)
		a -= MODEL_PRIME;
	return a;
}

/* Horner's rule, and each product by doubling. */
static inline u32 model_k5(u32 k2, const struct dtab_salt *salt)
{
	u64 value = 0, product;
	int i, bit;

	for (i = 4; i >= 0; i--) {
		for (product = 0, bit = 31; bit >= 0; bit--)
			product = model_add(2 * product, k2 >> bit & 1 ? value : 0);
		value = model_add(product, salt->coef[i]);
	}
	return value;
}

/* Whether all three calls are right. With a constant @len, that is their inline form. */
static __always_inline bool model_agrees(const u8 *data, size_t len, const struct dtab_salt *salt)
{
	const u32 k2 = model_k2(data, len, len, salt);

	return dtab_salted_k2(data, len, salt) == k2 &&
	       dtab_salted_k5(data, len, salt) == model_k5(k2, salt) &&
	       dtab_salted_k100(data, len, salt) == dtab_hash(k2);
}

/* Salts with a single bit tell the key of long data, which dtab_hash_bytes() confirms. */
static inline bool model_agrees_long(const u8 *data, size_t len, const struct dtab_salt *salt)
{
	struct dtab_salt probe = {};
	const u32 base = dtab_salted_k2(data, len, &probe);
	u8 key[sizeof(u64)];
	size_t i;

	for (i = 0; i < 2; i++) {
		probe.of_word[i] = BIT_ULL(32);
		put_unaligned_le32(dtab_salted_k2(data, len, &probe) - base, key + 4 * i);
		probe.of_word[i] = 0;
	}
	return dtab_hash64(get_unaligned_le64(key)) == dtab_hash_bytes(data, len) &&
	       dtab_salted_k2(data, len, salt) == model_k2(key, sizeof(key), 65, salt);
}

#endif /* _DTAB_SALT_MODEL_H */
