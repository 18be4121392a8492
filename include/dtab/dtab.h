/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * dtab: k-independent hashing, for kernel modules and for programs.
 *
 * Promised: the hashes of any k distinct keys are independent and uniform, as
 * long as the keys are chosen without sight of the seed or the hashes. The
 * randomness is get_random_bytes() or, with a seed, ChaCha20.
 *
 * There are three small exceptions. The shared tables may be a bad draw, with a
 * chance of at most 2^-64 if they are truly random; those from a generator are
 * assumed to be no worse. The schemes grid, poly and word have no such tables, but
 * their k hashes are only within statistical distance k * 2^-58 of uniform; clmul
 * has neither exception. And two strings may become one key; see dtab_hash_bytes().
 *
 * One function is one draw. If it serves all the rows of a sketch, by hashing
 * pairs of row and key, then it needs the k of one row times the number of rows.
 *
 * Not promised: secrecy. These are not PRFs or MACs. Enough hashes reveal the
 * function, and table lookups show in cache timing. Where an attacker can see
 * or time the results, use siphash.
 *
 * M. Thorup, "Simple Tabulation, Fast Expanders, Double Tabulation, and High
 * Independence", FOCS 2013.
 */
#ifndef _DTAB_DTAB_H
#define _DTAB_DTAB_H

#include <dtab/types.h>

#ifndef __KERNEL__
#include <stddef.h>
#include <stdint.h>
/* Programs see the <stdint.h> types, and keep these two names for their own use. */
#pragma push_macro("u32")
#pragma push_macro("u64")
#undef u32
#undef u64
#define u32 uint32_t
#define u64 uint64_t
#endif

#ifdef __cplusplus
extern "C" {
#endif

/**
 * struct dtab_string - a byte string in a batch
 * @data: the string, at any alignment
 * @len: its length
 */
struct dtab_string {
	const void *data;
	size_t len;
};

/*
 * The ready-made functions: 100-independent, and the same while the module is
 * loaded or the process lives. In the kernel they never sleep, lock, allocate
 * or fail, and work in every context up to NMI, on PREEMPT_RT too. Batches use
 * vectors only in tasks and softirqs, with interrupts on. On arm64, a softirq must
 * not hash a batch inside a NEON section of its own, since the kernel cannot tell.
 *
 * If dtab is built into the kernel, they are ready from subsys_initcall on. An
 * earlier call warns once, and its hashes are 0. They differ at each load, unless
 * a test sets the module parameter seed; see dtab(4).
 */

/**
 * dtab_hash() - hash a 32-bit key
 * @key: the key
 *
 * The scheme is compact32, unless the module parameter scheme32 names another.
 *
 * Return: its hash.
 */
u32 dtab_hash(u32 key);

/**
 * dtab_hash64() - hash a 64-bit key
 * @key: the key
 *
 * The scheme is word, whose distance from uniform is k * 2^-58, unless the module
 * parameter scheme64 names another. A program gets clmul instead, which is
 * exactly uniform, if its processor makes that faster.
 *
 * Return: its hash.
 */
u64 dtab_hash64(u64 key);

/**
 * dtab_hash_bytes() - hash a byte string
 * @data: the string, at any alignment
 * @len: its length
 *
 * The string is reduced to a key for dtab_hash64(). Two strings of up to 1 GiB
 * get the same key with a chance below 2^-62, and so do a string and an integer.
 * Different keys still share a hash by ordinary chance.
 *
 * Return: its hash.
 */
u64 dtab_hash_bytes(const void *data, size_t len);

/**
 * dtab_hash_batch() - dtab_hash() of many keys, faster
 * @keys: the keys
 * @hashes: their hashes; either @keys itself or apart from it
 * @n: how many. The call does not yield, so split a long batch.
 */
void dtab_hash_batch(const u32 *keys, u32 *hashes, size_t n);

/**
 * dtab_hash64_batch() - dtab_hash64() of many keys, faster
 * @keys: the keys
 * @hashes: their hashes; either @keys itself or apart from it
 * @n: how many. The call does not yield, so split a long batch.
 */
void dtab_hash64_batch(const u64 *keys, u64 *hashes, size_t n);

/**
 * dtab_hash_bytes_batch() - dtab_hash_bytes() of many strings, faster
 * @strings: the strings
 * @hashes: their hashes; apart from @strings and from their bytes
 * @n: how many. The call does not yield, so split a long batch.
 */
void dtab_hash_bytes_batch(const struct dtab_string *strings, u64 *hashes, size_t n);

#ifdef __KERNEL__
/**
 * dtab_rhashfn() - a function for &rhashtable_params.hashfn
 * @data: the key
 * @len: its length
 * @seed: the table's seed
 *
 * It hashes the pair (@seed, @data) as one key, so that a rehash under a new
 * seed gives values that are independent of the old ones, 100 pairs at a time.
 * Unless @len is 4, two pairs may become one key, as strings may.
 *
 * Return: the hash.
 */
u32 dtab_rhashfn(const void *data, u32 len, u32 seed);
#else
/**
 * dtab_init() - build the ready-made functions now
 *
 * They are otherwise built at first use, where a failure can only abort.
 *
 * Return: 0, or a negative errno.
 */
int dtab_init(void);
#endif

/*
 * A caller's own function. Checking, creating and destroying may sleep. The
 * rest works in every context, and from any number of threads at once.
 */
struct dtab;

/**
 * dtab_check() - find out what dtab_create() would make, without making it
 * @params: the request
 * @info: gets the description, unless %NULL
 * @why: on failure gets a constant string that names the cause, unless %NULL
 *
 * Return: 0; -EINVAL for a malformed request; -ERANGE if that independence is
 * not proved for it; -E2BIG if it needs more than &dtab_params.max_bytes;
 * -EOPNOTSUPP if the kernel was built without the scheme; -EINTR if the task was killed.
 */
int dtab_check(const struct dtab_params *params, struct dtab_info *info, const char **why);

/**
 * dtab_create() - make a function, independent of all with another seed or none
 * @params: the request
 * @fn: gets the function, or %NULL on failure
 * @why: on failure gets a constant string that names the cause, unless %NULL
 *
 * The independence needs seeds that were drawn separately, as by "dtab seed".
 * Equal seeded requests give the same function on every machine and release.
 *
 * Return: 0, -ENOMEM, an error of dtab_check(), or that of the random generator.
 */
int dtab_create(const struct dtab_params *params, struct dtab **fn, const char **why);

/**
 * dtab_destroy() - wipe and free a function
 * @fn: a function that nobody uses any more, or %NULL
 */
void dtab_destroy(struct dtab *fn);

/**
 * dtab_describe() - a function's scheme, independence, bound and size
 * @fn: the function
 *
 * Return: the description, which lives as long as @fn.
 */
const struct dtab_info *dtab_describe(const struct dtab *fn);

/**
 * dtab_fingerprint() - a name for a function, which tells nothing of its values
 * @fn: the function
 *
 * Return: a number that is equal for equal seeded functions, on any host and in
 * any release, and otherwise random. Whoever can guess the seed can confirm it by this.
 */
u64 dtab_fingerprint(const struct dtab *fn);

/**
 * dtab_eval32() - hash a 32-bit key, which fits every function
 * @fn: the function
 * @key: the key
 *
 * Return: its hash, of &dtab_info.hash_bits bits.
 */
u64 dtab_eval32(const struct dtab *fn, u32 key);

/**
 * dtab_eval() - hash a key of up to 64 bits
 * @fn: the function
 * @key: the key
 * @hash: gets its hash, of &dtab_info.hash_bits bits
 *
 * Return: 0, or -ERANGE if @key is wider than &dtab_info.key_bits.
 */
int dtab_eval(const struct dtab *fn, u64 key, u64 *hash);

/**
 * dtab_eval_bytes() - hash a byte string, as dtab_hash_bytes() does
 * @fn: a function for 64-bit keys
 * @data: the string, at any alignment
 * @len: its length
 * @hash: gets its hash, of &dtab_info.hash_bits bits
 *
 * Return: 0, or -EINVAL if @fn is for 32-bit keys.
 */
int dtab_eval_bytes(const struct dtab *fn, const void *data, size_t len, u64 *hash);

/**
 * dtab_eval_array() - hash many keys; dtab_eval_batch() fills in the sizes
 * @fn: the function
 * @keys: the keys, naturally aligned
 * @key_size: the size of one in bytes
 * @hashes: their hashes; apart from @keys, or @keys itself if the sizes agree
 * @hash_size: the size of one in bytes
 * @n: how many. The call does not yield, so split a long batch.
 *
 * Return: 0, or -EINVAL if a size is not that of @fn or the arrays overlap.
 */
int dtab_eval_array(const struct dtab *fn, const void *keys, size_t key_size,
		    void *hashes, size_t hash_size, size_t n);

/**
 * dtab_eval_batch() - dtab_eval_array() on typed arrays
 * @fn: the function
 * @keys: the keys, as wide as those of @fn
 * @hashes: their hashes, as wide as those of @fn
 * @n: how many
 *
 * Return: 0, or -EINVAL if a type is not that of @fn or the arrays overlap.
 */
#define dtab_eval_batch(fn, keys, hashes, n) \
	dtab_eval_array(fn, keys, sizeof(*(keys)), hashes, sizeof(*(hashes)), n)

/**
 * dtab_eval_bytes_array() - hash many strings; dtab_eval_bytes_batch() fills in the size
 * @fn: a function for 64-bit keys
 * @strings: the strings
 * @hashes: their hashes; apart from @strings and from their bytes
 * @hash_size: the size of one in bytes
 * @n: how many. The call does not yield, so split a long batch.
 *
 * Return: 0, or -EINVAL if @fn is for 32-bit keys, the size is not that of @fn,
 * or the two arrays overlap.
 */
int dtab_eval_bytes_array(const struct dtab *fn, const struct dtab_string *strings,
			  void *hashes, size_t hash_size, size_t n);

/**
 * dtab_eval_bytes_batch() - dtab_eval_bytes_array() on a typed array
 * @fn: a function for 64-bit keys
 * @strings: the strings
 * @hashes: their hashes, as wide as those of @fn
 * @n: how many
 *
 * Return: that of dtab_eval_bytes_array().
 */
#define dtab_eval_bytes_batch(fn, strings, hashes, n) \
	dtab_eval_bytes_array(fn, strings, hashes, sizeof(*(hashes)), n)

/**
 * dtab_scheme_name() - the name of a scheme
 * @scheme: an &enum dtab_scheme
 *
 * Return: the name, or %NULL if there is no such scheme.
 */
const char *dtab_scheme_name(unsigned int scheme);

/**
 * dtab_scheme_by_name() - the scheme with a name
 * @name: such as "double32"
 *
 * Return: an &enum dtab_scheme, or -EINVAL.
 */
int dtab_scheme_by_name(const char *name);

#ifdef __cplusplus
}
#endif

#ifndef __KERNEL__
#pragma pop_macro("u32")
#pragma pop_macro("u64")
#endif

#endif /* _DTAB_DTAB_H */
