/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Salted hashes of a few words, with a proof, for modules and programs. The
 * caller embeds the salt, and may draw it again wherever it would a jhash seed:
 *
 *	dtab_salt_init(&q->salt);
 *	hash = dtab_salted_k5(DTAB_WORDS(saddr, daddr, ports), &q->salt);
 *
 * Promised, if the inputs are chosen without sight of the salt or the hashes,
 * and their padding is zeroed:
 *
 * - dtab_salted_k2() is 2-independent. Two inputs are "twins" if it gives them
 *   the same value, which has a chance of 2^-32.
 * - The other two calls hash that value again, so twins share those hashes too.
 *   Apart from twins, they are 5-independent and 100-independent.
 *
 * The calls below name three small exceptions: long data, early boot, and a bias of 2^-60.
 *
 * Only the expected number of twins is bounded: a rare salt has many at once.
 * So the job decides the call:
 *
 *	chaining, or a row of a count-min sketch	dtab_salted_k2()
 *	linear probing, or a row of a Bloom filter	dtab_salted_k5()
 *	any event that involves up to 100 inputs	dtab_salted_k100()
 *	a sample, shards, or cuckoo hashing		none; take dtab_hash_bytes()
 *
 * A salt serves one job, or one row, by one of the calls. Its hashes may differ
 * between machines and releases, so never store or send them.
 *
 * Not promised: secrecy. Where an attacker can see or time the results, use
 * siphash. docs/salts.md has the exact statements, and their proofs.
 */
#ifndef _DTAB_SALT_H
#define _DTAB_SALT_H

#include <asm/byteorder.h>
#include <dtab/dtab.h>

#ifdef __cplusplus
#include <initializer_list>
extern "C" {
#endif

/* Longer data is first reduced to 8 bytes, as dtab_hash_bytes() does. */
#define DTAB_SALT_SHORT	64

/**
 * struct dtab_salt - the caller's secret; plain data, to embed
 * @offset: where the sum of dtab_salted_k2() starts
 * @of_length: multiplies the length in that sum
 * @of_word: one number for each 32-bit word of the data
 * @coef: the polynomial of dtab_salted_k5(), lowest first, in 61 bits each
 *
 * The members are private. A salt that was never drawn cannot cause a crash,
 * but promises nothing.
 */
struct dtab_salt {
	__u64 offset;
	__u64 of_length;
	__u64 of_word[DTAB_SALT_SHORT / 4];
	__u64 coef[5];
};

/**
 * dtab_salt_init() - draw a salt, or draw it again
 * @salt: the salt. A call that hashes with it meanwhile gets an arbitrary value.
 *
 * This cannot fail, sleep or allocate, and works wherever get_random_bytes()
 * does. A salt promises nothing if the kernel's generator was not ready yet. In
 * a program, the call waits for that, and aborts if the generator has never worked.
 */
void dtab_salt_init(struct dtab_salt *salt);

/* What follows is private, up to the three calls at the end. */
__u32 __dtab_salted_k2(const void *data, size_t len, const struct dtab_salt *salt);

static __always_inline __u32 __dtab_salt_word(const __u8 *data)
{
	__le32 word;

	__builtin_memcpy(&word, data, sizeof(word));
	return __le32_to_cpu(word);
}

/* The word in the last 1 to 4 bytes, padded with zeros. */
static __always_inline __u32 __dtab_salt_last_word(const __u8 *data, size_t len)
{
	if (len == 4)
		return __dtab_salt_word(data);
	if (len == 1)
		return data[0];
	return (__u32)(data[0] | data[1] << 8 | (len == 3 ? data[2] << 16 : 0));
}

/* What 8 bytes add to the sum, and then 16 and 32. */
static __always_inline __u64 __dtab_salt_8(const __u8 *data, const __u64 *m)
{
	return (m[0] + __dtab_salt_word(data + 4)) * (m[1] + __dtab_salt_word(data));
}

static __always_inline __u64 __dtab_salt_16(const __u8 *data, const __u64 *m)
{
	return __dtab_salt_8(data, m) + __dtab_salt_8(data + 8, m + 2);
}

static __always_inline __u64 __dtab_salt_32(const __u8 *data, const __u64 *m)
{
	return __dtab_salt_16(data, m) + __dtab_salt_16(data + 16, m + 4);
}

/*
 * Pair-multiply-shift (Thorup, "High Speed Hashing for Integers and Strings",
 * arXiv:1504.06804), of up to 64 bytes. With no loop, there is nothing for the
 * compiler to unroll.
 */
static __always_inline __u32 __dtab_salt_short(const __u8 *data, size_t len,
					       const struct dtab_salt *salt)
{
	__u64 sum = salt->offset + salt->of_length * len;
	const __u64 *m = salt->of_word;

	if (len >= 8) {
		if (len >= 32) {
			sum += __dtab_salt_32(data, m);
			data += 32;
			m += 8;
			if (len == 64)
				sum += __dtab_salt_32(data, m);
		}
		if (len & 16) {
			sum += __dtab_salt_16(data, m);
			data += 16;
			m += 4;
		}
		if (len & 8) {
			sum += __dtab_salt_8(data, m);
			data += 8;
			m += 2;
		}
		len &= 7;
	}
	if (len > 4)
		sum += (m[0] + __dtab_salt_last_word(data + 4, len - 4)) *
		       (m[1] + __dtab_salt_word(data));
	else if (len)
		sum += m[0] * __dtab_salt_last_word(data, len);
	return (__u32)(sum >> 32);
}

#define __DTAB_SALT_PRIME	(((__u64)1 << 61) - 1)

/*
 * __dtab_salt_quartic() gives a number that is congruent to the polynomial
 * modulo the prime, and is below 2^64 - 8. A product is shortened by adding its
 * bits from 61 on to those below, since 2^61 is congruent to 1.
 */
#if defined(__SIZEOF_INT128__) && \
	(!defined(__KERNEL__) || defined(CONFIG_ARCH_SUPPORTS_INT128) || defined(__x86_64__))
/* @a * @b, given 8 * @b, so that the product's two words part at its bit 61. */
static __always_inline __u64 __dtab_salt_mul(__u64 a, __u64 b8)
{
	const __uint128_t product = (__uint128_t)a * b8;

	return ((__u64)product >> 3) + (__u64)(product >> 64);
}

/* In powers of y = x^2, which makes the chain of multiplications shorter. */
static __always_inline __u64 __dtab_salt_quartic(const __u64 *a, __u64 x)
{
	/* For every 32-bit x, the shortened square is below 2^61. A test checks that. */
	const __u64 x8 = 8 * x, y8 = x * x8 + 8 * (x * x >> 61);
	const __u64 upper = a[2] + __dtab_salt_mul(a[3], x8) + __dtab_salt_mul(a[4], y8);

	return a[0] + __dtab_salt_mul(a[1], x8) + __dtab_salt_mul(upper, y8);
}
#else
static __always_inline __u64 __dtab_salt_mul(__u64 a, __u32 b)
{
	const __u64 low = (__u64)(__u32)a * b, high = (a >> 32) * b;

	return (low & __DTAB_SALT_PRIME) + (low >> 61) +
	       (high << 32 & __DTAB_SALT_PRIME) + (high >> 29);
}

static __always_inline __u64 __dtab_salt_quartic(const __u64 *a, __u32 x)
{
	__u64 value = a[3] + __dtab_salt_mul(a[4], x);

	value = a[2] + __dtab_salt_mul(value, x);
	value = a[1] + __dtab_salt_mul(value, x);
	return a[0] + __dtab_salt_mul(value, x);
}
#endif

#ifdef __cplusplus
#define __DTAB_ARRAY(...)	(std::initializer_list<__u32>{ __VA_ARGS__ }.begin())
#define __DTAB_ASSERT(ok)	sizeof(char[(ok) ? 1 : -1])
#else
#define __DTAB_ARRAY(...)	((const __u32[]){ __VA_ARGS__ })
#define __DTAB_ASSERT(ok)	sizeof(struct { int argument_has_over_32_bits : (ok) ? 2 : -1; })
#endif

#ifdef __CHECKER__
#define __DTAB_U32(x)		((__force __u32)(x))
#else
#define __DTAB_U32(x)		((__u32)(x))
#endif

/* The "| 0" admits a bit-field, and refuses a pointer or a float. */
#define __DTAB_W1(x)		((void)__DTAB_ASSERT(sizeof((x) | 0) <= 4), __DTAB_U32(x))
#define __DTAB_W2(x, ...)	__DTAB_W1(x), __DTAB_W1(__VA_ARGS__)
#define __DTAB_W3(x, ...)	__DTAB_W1(x), __DTAB_W2(__VA_ARGS__)
#define __DTAB_W4(x, ...)	__DTAB_W1(x), __DTAB_W3(__VA_ARGS__)
#define __DTAB_W5(x, ...)	__DTAB_W1(x), __DTAB_W4(__VA_ARGS__)
#define __DTAB_W6(x, ...)	__DTAB_W1(x), __DTAB_W5(__VA_ARGS__)
#define __DTAB_W7(x, ...)	__DTAB_W1(x), __DTAB_W6(__VA_ARGS__)
#define __DTAB_W8(x, ...)	__DTAB_W1(x), __DTAB_W7(__VA_ARGS__)
#define __DTAB_W9(x, ...)	__DTAB_W1(x), __DTAB_W8(__VA_ARGS__)
#define __DTAB_W10(x, ...)	__DTAB_W1(x), __DTAB_W9(__VA_ARGS__)
#define __DTAB_W11(x, ...)	__DTAB_W1(x), __DTAB_W10(__VA_ARGS__)
#define __DTAB_W12(x, ...)	__DTAB_W1(x), __DTAB_W11(__VA_ARGS__)
#define __DTAB_W13(x, ...)	__DTAB_W1(x), __DTAB_W12(__VA_ARGS__)
#define __DTAB_W14(x, ...)	__DTAB_W1(x), __DTAB_W13(__VA_ARGS__)
#define __DTAB_W15(x, ...)	__DTAB_W1(x), __DTAB_W14(__VA_ARGS__)
#define __DTAB_W16(x, ...)	__DTAB_W1(x), __DTAB_W15(__VA_ARGS__)
#define __DTAB_PICK(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, picked, ...) picked
#define __DTAB_COUNT(...) \
	__DTAB_PICK(__VA_ARGS__, 16, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0)
#define __DTAB_PASTE(n, ...)	__DTAB_ARRAY(__DTAB_W##n(__VA_ARGS__)), sizeof(__u32) * (n)
#define __DTAB_WORDS(n, ...)	__DTAB_PASTE(n, __VA_ARGS__)

/**
 * DTAB_WORDS() - a few integers, as the data and the length of a salted hash
 * @...: 1 to 16 integers, in any byte order. One of over 32 bits does not compile.
 */
#define DTAB_WORDS(...)	__DTAB_WORDS(__DTAB_COUNT(__VA_ARGS__), __VA_ARGS__)

/**
 * dtab_salted_k2() - a 2-independent hash, for chaining and count-min
 * @data: the input, at any alignment
 * @len: its length. A constant of up to 64 gives inline code with no branch.
 * @salt: the salt
 *
 * It works in every context. But data of over 64 bytes goes through the reduction
 * of dtab_hash_bytes(), and so shares its limits in early boot and in a signal
 * handler. With a chance below 2^-62, that reduction makes two inputs of up to
 * 1 GiB equal, and then no salt parts them.
 *
 * Return: the hash. Any of its bits may pick the bucket.
 */
static __always_inline __u32 dtab_salted_k2(const void *data, size_t len,
					    const struct dtab_salt *salt)
{
	if (__builtin_constant_p(len) && len <= DTAB_SALT_SHORT)
		return __dtab_salt_short((const __u8 *)data, len, salt);
	return __dtab_salted_k2(data, len, salt);
}

/**
 * dtab_salted_k5() - a hash for linear probing and Bloom filters
 * @data: the input, as for dtab_salted_k2()
 * @len: its length
 * @salt: the salt
 *
 * Apart from twins, any five hashes are within 5 * 2^-60 of independent and uniform.
 *
 * Return: the low 32 bits of a polynomial of dtab_salted_k2(), modulo 2^61 - 1.
 */
static __always_inline __u32 dtab_salted_k5(const void *data, size_t len,
					    const struct dtab_salt *salt)
{
	const __u64 value = __dtab_salt_quartic(salt->coef, dtab_salted_k2(data, len, salt));

	/* Taking off the prime adds 1 to the low 32 bits. This counts how often it goes in. */
	return (__u32)(value + ((value + (value >> 61) + 1) >> 61));
}

/**
 * dtab_salted_k100() - a hash for any event that involves up to 100 inputs
 * @data: the input, as for dtab_salted_k2()
 * @len: its length
 * @salt: the salt
 *
 * A new salt is not a new dtab_hash(). So the 100 is a total over all salts and
 * all callers of that function, and its values must stay hidden for their sake.
 * Like that function, it is not ready before subsys_initcall.
 *
 * Return: dtab_hash() of dtab_salted_k2().
 */
static __always_inline __u32 dtab_salted_k100(const void *data, size_t len,
					      const struct dtab_salt *salt)
{
	return dtab_hash(dtab_salted_k2(data, len, salt));
}

#ifdef __cplusplus
}
#endif

#endif /* _DTAB_SALT_H */
