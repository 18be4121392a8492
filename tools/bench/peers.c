// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The hashes that people use instead: SipHash-2-4 and XXH3. */
#include <dlfcn.h>
#include <sodium.h>

#include "bench.h"

#define XXHASH_LIBRARY	"libxxhash.so.0"

/* The key of SipHash's own test vectors, as bytes and as words. */
static const u8 sip_bytes[16] = { 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15 };
static const u64 sip_words[2] = { 0x0706050403020100, 0x0f0e0d0c0b0a0908 };

/* A number is hashed as its little-endian bytes, which are put in @room. */
static __always_inline struct bench_key as_bytes(struct bench_key key, u8 room[8])
{
	if (key.kind == BENCH_BYTES)
		return key;
	put_unaligned_le64(key.number, room);
	key.data = room;
	key.len = bench_hash_bits(key.kind) / 8;
	return key;
}

static const char *sip_setup(struct contestant *c)
{
	return sodium_init() < 0 ? "libsodium does not start" : NULL;
}

static __always_inline u64 sodium_hash(const struct contestant *c, struct bench_key key)
{
	u8 room[8], hash[crypto_shorthash_siphash24_BYTES];

	key = as_bytes(key, room);
	crypto_shorthash_siphash24(hash, key.data, key.len, sip_bytes);
	return get_unaligned_le64(hash);
}

static __always_inline u64 fixed_hash(const struct contestant *c, struct bench_key key)
{
	if (key.kind == BENCH_U32)
		return bench_siphash_u32(key.number, sip_words);
	return bench_siphash_u64(key.number, sip_words);
}

static void sodium_calls(const struct contestant *c, const void *keys, void *hashes, size_t n,
			 bool chained)
{
	call_each(c, keys, hashes, n, chained, c->kind, sodium_hash);
}

static void fixed_calls(const struct contestant *c, const void *keys, void *hashes, size_t n,
			bool chained)
{
	call_each(c, keys, hashes, n, chained, c->kind, fixed_hash);
}

/* The two forms check each other on numbers. On strings only the loop is checked. */
static u64 sodium_expect(const struct contestant *c, const void *keys, size_t i)
{
	struct bench_key key = key_at(c->kind, keys, i);

	return key.kind == BENCH_BYTES ? sodium_hash(c, key) : fixed_hash(c, key);
}

static u64 fixed_expect(const struct contestant *c, const void *keys, size_t i)
{
	return sodium_hash(c, key_at(c->kind, keys, i));
}

const struct family bench_sodium = {
	.setup = sip_setup,
	.calls = sodium_calls,
	.expect = sodium_expect,
};

const struct family bench_siphash = {
	.setup = sip_setup,
	.calls = fixed_calls,
	.expect = fixed_expect,
};

/* libxxhash is loaded at run time, so that the command does not depend on it. */
static struct {
	u64 (*plain)(const void *data, size_t len);
	u64 (*vector)(const void *data, size_t len);
	void *(*create)(void);
	int (*reset)(void *state);
	int (*update)(void *state, const void *data, size_t len);
	u64 (*digest)(const void *state);
	void *state;
} xxh;

static const char *xxh_setup(struct contestant *c)
{
	void *lib;

	if (xxh.state)
		return NULL;
	lib = dlopen(XXHASH_LIBRARY, RTLD_NOW);
	if (!lib)
		return "no " XXHASH_LIBRARY;
	xxh.plain = dlsym(lib, "XXH3_64bits");
	xxh.vector = dlsym(lib, "XXH3_64bits_dispatch");
	xxh.vector = xxh.vector ?: xxh.plain;
	xxh.create = dlsym(lib, "XXH3_createState");
	xxh.reset = dlsym(lib, "XXH3_64bits_reset");
	xxh.update = dlsym(lib, "XXH3_64bits_update");
	xxh.digest = dlsym(lib, "XXH3_64bits_digest");
	if (!xxh.plain || !xxh.create || !xxh.reset || !xxh.update || !xxh.digest)
		return "no XXH3 in " XXHASH_LIBRARY;
	xxh.state = xxh.create();
	return xxh.state ? NULL : "out of memory";
}

static __always_inline u64 xxh_hash(const struct contestant *c, struct bench_key key)
{
	u8 room[8];

	key = as_bytes(key, room);
	return (key.kind == BENCH_BYTES ? xxh.vector : xxh.plain)(key.data, key.len);
}

static void xxh_calls(const struct contestant *c, const void *keys, void *hashes, size_t n,
		      bool chained)
{
	call_each(c, keys, hashes, n, chained, c->kind, xxh_hash);
}

static u64 xxh_expect(const struct contestant *c, const void *keys, size_t i)
{
	u8 room[8];
	struct bench_key key = as_bytes(key_at(c->kind, keys, i), room);

	xxh.reset(xxh.state);
	xxh.update(xxh.state, key.data, key.len);
	return xxh.digest(xxh.state);
}

const struct family bench_xxh3 = {
	.setup = xxh_setup,
	.calls = xxh_calls,
	.expect = xxh_expect,
};
